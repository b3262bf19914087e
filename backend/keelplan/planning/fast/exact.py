"""One year's program to a proven gap, by decomposition.

Prices on the budgets make the branches independent, and each is then solved exactly. Their bounds,
less the worth of the budgets, bound the whole program; any affordable choice, with the best future
after it, is an answer to it.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.fast.action_table import action_table_of, strict
from keelplan.planning.fast.branch_exact import WIDTHS, BranchAnswer, best_for_branch, thorough
from keelplan.planning.fast.branch_future import BestOfFutures, BranchFuture
from keelplan.planning.fast.layout import Layout, dearest_plan
from keelplan.planning.fast.library import Library
from keelplan.planning.fast.network_choice import Chooser
from keelplan.planning.fast.network_future import NetworkFuture, Prices, solve_network
from keelplan.planning.fast.openings import open_to, open_to_any
from keelplan.planning.problem.problem import EXPECTATION_TOLERANCE, Position, Problem
from keelplan.planning.simulation.policy import FINEST_GAP
from keelplan.planning.watch import Watch

_LUMPS = 3
"""Worth trying in a year that is solved properly. In simulated years it buys nothing."""
SHORTFALL_GAP = 1e-3
"""How near the least possible shortfall is near enough, where the standards are out of reach."""


@dataclass(frozen=True, slots=True)
class Solution:
    action: Ints
    """In the layout's order."""
    future: NetworkFuture
    relaxed: Prices
    bound: float
    """On the future's `value`, over every possible decision."""
    out_of_reach: bool
    """It is proven that no decision meets the standards."""
    timed_out: bool


def _near_least(future: NetworkFuture, bound: float) -> bool:
    return future.value - bound <= SHORTFALL_GAP * future.value


class ExactSearch:
    def __init__(
        self,
        problem: Problem,
        layout: Layout,
        position: Position,
        gap: float,
        seconds: float,
        watch: Watch,
    ) -> None:
        self.problem, self.layout, self.position = problem, layout, position
        self.gap, self.watch = max(gap, FINEST_GAP), watch
        self.branches = range(len(problem.branches))
        self.table = action_table_of(problem, layout, position)
        self.library = Library(problem, layout, position.year, np.array(self.branches))
        self.seen: list[dict[bytes, Ints]] = [{} for _ in self.branches]
        self.floors: list[tuple[Floats, Floats]] = []
        """Prices on money that were tried, each with what the branches then cost at least."""
        self.deadline = time.monotonic() + seconds

    def solve(self, rounds: int) -> Solution:
        """Each of the `rounds` tries new prices on the budgets. With no budget one is enough."""
        mixed = relaxed = self.relaxation()
        bound, tried = mixed.prices.bound, []
        for number in range(rounds):
            if number:
                mixed = self._solve(
                    [self._best_of_seen(b, mixed.prices) for b in self.branches], mixed.prices
                )
            answers = self._answers(mixed)
            priced_bound = sum(answer.bound for answer in answers) - mixed.prices.budgets_worth
            settled = number > 0 and mixed.value - priced_bound <= self.gap * mixed.mild_value / 4
            bound = max(bound, priced_bound)
            tried.append(self._decision(answers, mixed.prices))
            action, future = min(tried, key=lambda entry: entry[1].value)
            proven = future.value - bound <= self.gap * future.mild_value
            out_of_reach = bound > dearest_plan(self.problem, self.position)
            near = out_of_reach and _near_least(future, bound)
            if proven or settled or near or not self.problem.has_budget or self.late():
                break
        return Solution(
            action, future, relaxed.prices, bound, out_of_reach, not proven and self.late()
        )

    def is_settled(self, solution: Solution) -> bool:
        """Whether it is proven within the gap or, out of reach, near the least shortfall."""
        future, bound = solution.future, solution.bound
        if solution.out_of_reach:
            return _near_least(future, bound)
        return future.is_feasible(self.problem) and future.value - bound <= self.gap * future.value

    def relaxation(self) -> NetworkFuture:
        """The best future if every facility could take a share of each action."""
        problem, layout, position = self.problem, self.layout, self.position
        openings = (open_to_any(problem, layout, position, branch) for branch in self.branches)
        return self._solve(
            [BranchFuture(problem, layout, position.year, *pair) for pair in enumerate(openings)]
        )

    def future_of(self, action: Ints, guess: Prices) -> NetworkFuture:
        """The best future after `action`."""
        parts = (action[self.layout.part(branch)] for branch in self.branches)
        return self._solve([self._after(*pair, guess) for pair in enumerate(parts)], guess)

    def _after(self, branch: int, action: Ints, guess: Prices) -> BranchFuture:
        problem, layout, position = self.problem, self.layout, self.position
        opening = open_to(problem, layout, position, branch, action)
        return BranchFuture(
            problem, layout, position.year, branch, opening, guess.state_price[branch]
        )

    def _best_of_seen(self, branch: int, guess: Prices) -> BestOfFutures:
        return BestOfFutures(
            [self._after(branch, own, guess) for own in self.seen[branch].values()]
        )

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 1e-3)

    def late(self) -> bool:
        self.watch.check()
        return time.monotonic() > self.deadline

    def _note(self, action: Ints) -> None:
        for branch, seen in enumerate(self.seen):
            own = action[self.layout.part(branch)]
            seen[own.tobytes()] = own

    def _solve(
        self, futures: Sequence[BranchFuture | BestOfFutures], guess: Prices | None = None
    ) -> NetworkFuture:
        scarcity = guess.scarcity if guess else None
        found = solve_network(
            self.problem, self.position, futures, self.gap / 10, self.watch, scarcity, self.deadline
        )
        for branch, state_price in enumerate(found.prices.state_price):
            self.library.add(branch, found.prices.price, state_price)
        return found

    def _answers(self, mixed: NetworkFuture) -> list[BranchAnswer]:
        """Each branch's best at the prices of `mixed`. Together they may use a fifth of the gap."""
        discount, answers = self.problem.discount[self.position.year : -1], []
        for branch, course in enumerate(mixed.courses):
            slack = 0.2 * self.gap * course.mild_value(discount, self.table.penalty)
            within_reach = (
                course.excess_m2.sum()
                <= EXPECTATION_TOLERANCE * self.problem.branch_area_m2[branch]
            )
            table, price = strict(self.table) if within_reach else self.table, mixed.prices.price
            answers.append(
                best_for_branch(self.library, self.position, table, branch, price, slack, self.late)
            )
        self._note(np.concatenate([answer.action for answer in answers]))
        self.floors.append((mixed.prices.price, np.array([answer.bound for answer in answers])))
        return answers

    def _decision(self, answers: list[BranchAnswer], prices: Prices) -> tuple[Ints, NetworkFuture]:
        problem, position = self.problem, self.position
        if not problem.has_budget:
            futures = [answer.future for answer in answers]
            action = np.concatenate([answer.action for answer in answers])
            return action, solve_network(problem, position, futures, self.gap / 10, self.watch)
        tolerance = 0.01 * self.gap * self.layout.renewal_cost
        effort = thorough(WIDTHS[0], np.diff(self.table.first).max(), tolerance)
        chooser = Chooser(problem, self.layout, position, self.library.frozen(), effort, _LUMPS)
        action = chooser.choose().action
        self._note(action)
        return action, self.future_of(action, prices)
