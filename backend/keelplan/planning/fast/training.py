"""The policy that decides from frozen cuts, and the few pilot futures that gather them."""

import math
from collections import deque
from dataclasses import dataclass, field

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.fast.branch_future import BranchFuture
from keelplan.planning.fast.kernels.branch_choice import Effort
from keelplan.planning.fast.layout import Layout, layout_of
from keelplan.planning.fast.library import Cuts, Library
from keelplan.planning.fast.network_choice import Chooser
from keelplan.planning.fast.network_future import Prices, solve_network
from keelplan.planning.fast.openings import open_to
from keelplan.planning.problem.problem import Position, Problem
from keelplan.planning.simulation.futures import Stream, draw_luck, generator, run_futures
from keelplan.planning.simulation.policy import Decision, Situation, Strategy
from keelplan.planning.watch import Watch

_WIDTH = 24
_CUTS_AT_ONCE = 8
_TOLERANCE = 1e-5
"""A share of the cost of renewal, for each m2."""


@dataclass(frozen=True, slots=True)
class CutPolicy:
    cuts: tuple[Cuts, ...]
    """For each year after the first."""

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision:
        layout, cuts = layout_of(problem), self.cuts[situation.year - 1]
        action = np.empty(situation.cell.shape, dtype=np.int64)
        unmet = np.empty(len(action), dtype=bool)
        for run in range(len(action)):
            watch.check()
            chooser = quick_chooser(problem, layout, situation.position(run), cuts)
            choice = chooser.choose()
            action[run, layout.members] = choice.action
            unmet[run] = chooser.falls_short(choice)
        return Decision(action, unmet)


def quick_chooser(problem: Problem, layout: Layout, position: Position, cuts: Cuts) -> Chooser:
    effort = Effort(_WIDTH, _CUTS_AT_ONCE, _TOLERANCE * layout.renewal_cost)
    return Chooser(problem, layout, position, cuts, effort)


_ACCURACY = 1e-4
_MARKET_PILOTS = 6
_MARKET_ACCURACY = 3e-3
_BRANCH_SAMPLES = 48
"""Linear programs for each year and kind of branch, where no budget ties the branches."""
_MOST_PILOTS = 12
_CHEAP_ROWS = 32
"""A program's cost grows as the cube of its standards times years. Past this, solve fewer."""
_INHERITED = 32
_CUTS_IN_A_MARKET = 32
_CLOSURE_STEP = 1.3
"""Branches whose areas lie within this factor bear about the same closure cost per m2."""
_FEW_BRANCHES = 16


def train(
    problem: Problem, layout: Layout, first_action: Ints, prices: Prices, seed: int, watch: Watch
) -> CutPolicy:
    """`prices` are the first year's. The pilots have random numbers of their own."""
    founder = _founders(problem)
    smallest_kind = np.unique(founder, return_counts=True)[1].min()
    pilots = _MARKET_PILOTS
    if not problem.has_budget:
        pilots = min(max(math.ceil(_BRANCH_SAMPLES / smallest_kind), 2), _MOST_PILOTS)
    teacher = _Teacher(
        layout, founder, generator(seed, Stream.TRAINING, _MOST_PILOTS), [prices] * pilots
    )
    luck = draw_luck(problem, seed, range(pilots), Stream.TRAINING)
    run_futures(problem, Strategy("training", first_action, teacher), luck, watch)
    return CutPolicy(tuple(library.frozen() for library in teacher.libraries))


def _founders(problem: Problem) -> Ints:
    """For each branch, the largest with its standards and about its closure cost per m2."""
    area = problem.branch_area_m2
    size = np.zeros(len(area))
    if problem.scenario.closure_cost:
        size = (
            area if len(area) <= _FEW_BRANCHES else np.floor(np.log(area) / np.log(_CLOSURE_STEP))
        )
    keys = [tuple(row) for row in np.column_stack([problem.max_share, size]).tolist()]
    largest = {keys[branch]: branch for branch in np.argsort(area, kind="stable")}
    return np.array([largest[key] for key in keys])


@dataclass(slots=True)
class _Teacher:
    """A policy that learns each year's cuts from the positions that it meets."""

    layout: Layout
    founder: Ints
    random: np.random.Generator
    last_prices: list[Prices]
    """For each pilot."""
    libraries: list[Library] = field(default_factory=list)
    recent: deque[tuple[int, Floats]] = field(default_factory=lambda: deque(maxlen=_INHERITED))
    """The latest branches solved alone, with their prices on the standards."""

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision:
        watch.report("Learning what the future costs", situation.year / problem.years)
        library = Library(problem, self.layout, situation.year, self.founder)
        self.libraries.append(library)
        positions = [situation.position(run) for run in range(len(situation.cell))]
        if situation.year < problem.years - 1:
            learn = self._learn_markets if problem.has_budget else self._learn_branches
            learn(library, positions, watch)
        actions = [self._action(library, position) for position in positions]
        return Decision(np.array([self.layout.in_facility_order(action) for action in actions]))

    def _action(self, library: Library, position: Position) -> Ints:
        chooser = quick_chooser(library.problem, self.layout, position, library.frozen())
        return chooser.choose().action

    def _future(
        self, library: Library, position: Position, branch: int, action: Ints, guess: Floats
    ) -> BranchFuture:
        problem, layout = library.problem, self.layout
        opening = open_to(problem, layout, position, branch, action[layout.part(branch)])
        years_left = problem.years - position.year
        return BranchFuture(problem, layout, position.year, branch, opening, guess[-years_left:])

    def _sample(self, library: Library, each_kind: int) -> list[int]:
        """Branches of every kind, the larger the likelier."""
        area = library.problem.branch_area_m2
        shuffled = np.argsort(self.random.exponential(size=len(area)) / area, kind="stable")
        kinds = range(len(library.founders))
        return [
            b
            for kind in kinds
            for b in shuffled[library.kind[shuffled] == kind][:each_kind].tolist()
        ]

    def _pilots_to_solve(self, library: Library) -> list[int]:
        """All of them or, while the programs are large, a few in turn."""
        pilots = len(self.last_prices)
        rows = (library.problem.years - library.year) * len(self.layout.standards.state)
        count = math.ceil(pilots * (_CHEAP_ROWS / max(rows, _CHEAP_ROWS)) ** 3)
        return sorted((library.year * count + turn) % pilots for turn in range(count))

    def _learn_branches(self, library: Library, positions: list[Position], watch: Watch) -> None:
        discount, pilots = library.markets[0].price, self._pilots_to_solve(library)
        few = len(pilots) < len(positions)
        for branch, state_price in self.recent if few else ():
            library.add(branch, discount, state_price[-len(discount) :])
        for pilot in pilots:
            position, guesses = positions[pilot], self.last_prices[pilot].state_price
            action = self._action(library, position)
            for branch in self._sample(library, math.ceil(_BRANCH_SAMPLES / len(positions))):
                watch.check()
                future = self._future(library, position, branch, action, guesses[branch])
                future.solve(discount, _ACCURACY * (10 if few else 1))
                library.add(branch, discount, future.state_price)
                self.recent.append((branch, future.state_price))

    def _learn_markets(self, library: Library, positions: list[Position], watch: Watch) -> None:
        problem = library.problem
        for prices in {id(prices): prices for prices in self.last_prices}.values():
            self._shelve(library, prices)
        for pilot in self._pilots_to_solve(library):
            position, last = positions[pilot], self.last_prices[pilot]
            action = self._action(library, position)
            futures = [
                self._future(library, position, branch, action, guess)
                for branch, guess in enumerate(last.state_price)
            ]
            guess = problem.budget.scarcity_from(library.year, last.scarcity, len(last.price))
            found = solve_network(problem, position, futures, _MARKET_ACCURACY, watch, guess)
            self.last_prices[pilot] = found.prices
            self._shelve(library, found.prices)

    def _shelve(self, library: Library, prices: Prices) -> None:
        """Prices found for an earlier year give cuts for this one too."""
        years_left = library.problem.years - library.year
        for branch in self._sample(library, _CUTS_IN_A_MARKET):
            library.add(
                branch, prices.price[-years_left:], prices.state_price[branch][-years_left:]
            )
