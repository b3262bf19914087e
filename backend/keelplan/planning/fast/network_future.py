"""The whole network's linear program: branches tied together by prices on the yearly budgets."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats
from keelplan.planning.fast.branch_future import BestOfFutures, BranchFuture, Course, course_of
from keelplan.planning.fast.kernels.simplex import add_column, new_master, optimise, start
from keelplan.planning.fast.layout import PENALTY_RANGE
from keelplan.planning.problem.problem import Position, Problem
from keelplan.planning.simulation.policy import Valuation
from keelplan.planning.watch import Watch

_BLOCKS = 24
_ROUNDS = 300
_SMOOTHING = 0.6
_HEADROOM, _NEAR, _RAISE = 2.0, 0.01, 10.0
"""Prices stay under a ceiling, or most rounds would go on absurd ones. It keeps some headroom over
the best so far, and is raised when the master is nearly solved and still overspends."""
_OVERSPEND_PENALTY = 10 * PENALTY_RANGE[1]
"""For each unit of money: more than any shortfall that it could avert."""


@dataclass(frozen=True, slots=True)
class Prices:
    """What money and the standards are worth at an optimum, and the bound that they prove."""

    scarcity: Floats
    """`[budget row]`: what one more unit of money would save."""
    price: Floats
    """`[year]`: the discount factor, plus the scarcity of that year's money."""
    state_price: tuple[Floats, ...]
    """For each branch, `[year, state]`."""
    budgets_worth: float
    bound: float

    @property
    def valuation(self) -> Valuation:
        return Valuation(self.price, np.array(self.state_price))


@dataclass(frozen=True, slots=True)
class NetworkFuture:
    prices: Prices
    courses: tuple[Course, ...]
    value: float
    """Present cost, end charge and penalties."""
    mild_value: float
    within_budget: bool

    @property
    def share(self) -> Floats:
        """`[branch, year, state]`."""
        return np.array([course.share for course in self.courses])

    @property
    def excess_m2(self) -> Floats:
        """`[standard]`."""
        return np.asarray(np.sum([course.excess_m2 for course in self.courses], axis=0))

    def meets_standards(self, problem: Problem) -> bool:
        return problem.meets_standards(self.share)

    def is_feasible(self, problem: Problem) -> bool:
        return self.within_budget and self.meets_standards(problem)


def solve_network(
    problem: Problem,
    position: Position,
    branches: Sequence[BranchFuture | BestOfFutures],
    relative: float,
    watch: Watch,
    guess: Floats | None = None,
    deadline: float = math.inf,
) -> NetworkFuture:
    """`guess` is a scarcity to start from, and `deadline` a reading of the monotonic clock."""
    limits, covers = problem.budget.rows(position.year, position.budget)
    discount, penalty = problem.discount[position.year : -1], branches[0].best.terrain.penalty
    if problem.has_budget:
        prices, courses = _Market(problem, position, branches).clear(
            relative, watch, guess, deadline
        )
    else:
        bound = sum(branch.solve(discount, relative) for branch in branches)
        state_price = tuple(branch.best.state_price for branch in branches)
        prices = Prices(np.zeros(len(limits)), discount, state_price, 0.0, bound)
        courses = tuple(branch.best.course() for branch in branches)
    spend = covers @ sum(course.spend for course in courses)
    return NetworkFuture(
        prices,
        courses,
        value=sum(course.value(discount, penalty) for course in courses),
        mild_value=sum(course.mild_value(discount, penalty) for course in courses),
        within_budget=bool((spend <= limits * (1 + 1e-7) + 1e-6).all()),
    )


class _Market:
    """Dantzig-Wolfe once more: a column is how a block of branches answers to one set of prices."""

    def __init__(
        self, problem: Problem, position: Position, branches: Sequence[BranchFuture | BestOfFutures]
    ) -> None:
        self.problem, self.branches, self.layout = problem, branches, branches[0].best.layout
        self.limits, self.covers = problem.budget.rows(position.year, position.budget)
        self.discount = problem.discount[position.year : -1]
        self.area = np.array([branch.best.area_m2 for branch in branches])
        self.limit = self.layout.standards.limit[[branch.best.branch for branch in branches]]
        self.blocks = min(len(branches), _BLOCKS)
        self.block = np.arange(len(branches)) % self.blocks
        self.scale = np.maximum(self.limits, 1e-3 * self.layout.renewal_cost * self.area.sum())
        self.master = new_master(
            self.limits / self.scale * (1 + 1e-10),
            _OVERSPEND_PENALTY * self.scale,
            self.blocks,
            6 * (len(self.limits) + self.blocks),
        )
        self.mixes: dict[int, Floats] = {}
        self.mild: dict[int, float] = {}

    def clear(
        self, relative: float, watch: Watch, guess: Floats | None, deadline: float
    ) -> tuple[Prices, tuple[Course, ...]]:
        rows = len(self.limits)
        best = self._ask(np.zeros(rows) if guess is None else guess, 1e-3, 0.0)
        start(self.master)
        smoothing, tolerance, before, ceiling = _SMOOTHING, 0.0, np.inf, 0.0
        for _ in range(_ROUNDS):
            watch.check()
            ceiling = min(max(ceiling, _HEADROOM * best.price.max()), _OVERSPEND_PENALTY)
            self.master.cost[rows : 2 * rows] = ceiling * self.scale
            value = optimise(self.master, 0.01 * tolerance)
            mild = sum(self.mild[number] * level for number, level in self._mixed())
            gap, tolerance = value - best.bound, max(relative * mild, 1e-11 * value)
            if (
                ceiling < _OVERSPEND_PENALTY
                and gap <= max(tolerance, _NEAR * abs(value))
                and self._overspends()
            ):
                ceiling *= _RAISE
                continue
            if gap <= tolerance or time.monotonic() > deadline:
                break
            smoothing = _SMOOTHING if abs(value - before) > 0.01 * tolerance else smoothing / 4
            own = np.maximum(-self.master.dual[:rows] / self.scale, 0.0)
            trial = smoothing * best.scarcity + (1 - smoothing) * own
            slack = max(0.3 * tolerance, 0.1 * min(gap, mild))
            found = self._ask(trial, 0.0, slack / self.area.sum())
            best, before = max(best, found, key=lambda prices: prices.bound), value
        return best, self._courses()

    def _overspends(self) -> bool:
        basis, rows = self.master.basis, len(self.limits)
        return bool((self.master.level[(rows <= basis) & (basis < 2 * rows)] > 1e-10).any())

    def _ask(self, scarcity: Floats, relative: float, absolute_per_m2: float) -> Prices:
        """Add each block's answer to `scarcity` as a column."""
        price, standards = self.discount + scarcity @ self.covers, self.layout.standards
        bound = sum(branch.solve(price, relative, absolute_per_m2) for branch in self.branches)
        mix = np.array([branch.best.mix() for branch in self.branches])  # [branch, year, part]
        excess = np.maximum(mix[..., standards.state] - self.limit[:, None], 0.0).sum(axis=1)
        weight = (self.block == np.arange(self.blocks)[:, None]) * self.area
        spend, excess = weight @ mix[..., -2], weight @ excess
        cost = spend @ self.discount + weight @ mix[:, -1, -1]
        value = cost + excess @ standards.penalty
        mild = cost + excess.sum(axis=1) * standards.penalty[:1].sum()
        for block, entries in enumerate(spend @ self.covers.T / self.scale):
            number = add_column(self.master, block, entries, value[block])
            self.mixes[number], self.mild[number] = mix[block :: self.blocks].copy(), mild[block]
        state_price = tuple(branch.best.state_price.copy() for branch in self.branches)
        budgets_worth = float(scarcity @ self.limits)
        return Prices(scarcity, price, state_price, budgets_worth, bound - budgets_worth)

    def _mixed(self) -> list[tuple[int, float]]:
        basic = zip(self.master.basis.tolist(), self.master.level.tolist(), strict=True)
        return [(number, level) for number, level in basic if number in self.mixes and level > 0]

    def _courses(self) -> tuple[Course, ...]:
        mix = np.zeros((len(self.branches), *self.branches[0].best.courses.shape[1:]))
        for number, level in self._mixed():
            block = self.master.column[number, len(self.limits) :].argmax()
            mix[block :: self.blocks] += level * self.mixes[number]
        mix /= mix[:, 0, :-2].sum(axis=1)[:, None, None]
        return tuple(
            course_of(self.problem, self.layout, branch.best.branch, own)
            for branch, own in zip(self.branches, mix, strict=True)
        )
