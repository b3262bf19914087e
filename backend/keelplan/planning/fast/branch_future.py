"""A branch's linear program, kept between solves so that new prices start from the last answer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.fast.kernels.dynamic import Opening, Terrain, backward, reachable
from keelplan.planning.fast.kernels.future import mix_policies, mixed_course
from keelplan.planning.fast.kernels.simplex import new_master
from keelplan.planning.fast.layout import Layout
from keelplan.planning.problem.problem import Problem

_POOL_PER_ROW = 3
_ROUNDS_PER_ROW = 40


@dataclass(frozen=True, slots=True)
class Course:
    """How a branch is expected to fare under one mix of policies. Money is for its whole area."""

    share: Floats
    """`[year, state]`."""
    spend: Floats
    """`[year]`."""
    end_charge: float
    excess_m2: Floats
    """`[standard]`, summed over the years."""

    def cost(self, price: Floats) -> float:
        return float(self.spend @ price) + self.end_charge

    def value(self, price: Floats, penalty: Floats) -> float:
        return self.cost(price) + float(self.excess_m2 @ penalty)

    def mild_value(self, price: Floats, penalty: Floats) -> float:
        """With every excess at the lightest penalty, so that a share of it resolves them all."""
        return self.value(price, np.minimum(penalty, penalty[:1]))


def course_of(problem: Problem, layout: Layout, branch: int, per_m2: Floats) -> Course:
    area, standards = problem.branch_area_m2[branch], layout.standards
    excess = np.maximum(per_m2[:, standards.state] - standards.limit[branch], 0.0).sum(axis=0)
    return Course(per_m2[:, :-2], per_m2[:, -2] * area, per_m2[-1, -1] * area, excess * area)


class BranchFuture:
    def __init__(
        self,
        problem: Problem,
        layout: Layout,
        year: int,
        branch: int,
        opening: Opening,
        guess: Floats | None = None,
    ) -> None:
        """`guess` holds prices on the standards to start from."""
        self.problem, self.layout, self.branch, self.opening = problem, layout, branch, opening
        self.area_m2 = float(problem.branch_area_m2[branch])
        reached, count = reachable(layout.moves, year, opening)
        self.terrain = terrain = _terrain(
            problem, layout, year, branch, reached[:, : count.max()].copy(), count
        )
        years, scale = problem.years - year, terrain.row_scale
        self.rows = years * len(scale) + 1
        pool = _POOL_PER_ROW * self.rows + 4
        limit, penalty = np.tile(terrain.limit * scale, years), terrain.penalty / scale
        self.master = new_master(limit, np.tile(penalty, years), 1, pool)
        self.courses = np.zeros((pool, years, problem.state_count + 2))
        self.state_price = np.zeros((years, problem.state_count)) if guess is None else guess.copy()

    def solve(self, price: Floats, relative: float, absolute_per_m2: float = 0.0) -> float:
        """Improve the mix at `price[year]` on money, and give a lower bound on its value."""
        bound = mix_policies(
            self.layout.moves,
            self.terrain,
            self.opening,
            self.master,
            self.courses,
            price,
            self.state_price,
            relative,
            max(absolute_per_m2, 1e-11 * self.layout.renewal_cost),
            _ROUNDS_PER_ROW * self.rows,
        )
        return bound * self.area_m2

    @property
    def best(self) -> "BranchFuture":
        return self

    def mix(self) -> Floats:
        """`[year, part]` for one m2: the share in each state, the spend and the end charge."""
        return mixed_course(self.master, self.courses)

    def course(self) -> Course:
        return course_of(self.problem, self.layout, self.branch, self.mix())


class BestOfFutures:
    """A branch that may make any one of several decisions, each with a future of its own."""

    def __init__(self, futures: Sequence[BranchFuture]) -> None:
        self.futures, self.best = futures, futures[0]

    def solve(self, price: Floats, relative: float, absolute_per_m2: float = 0.0) -> float:
        bounds = [future.solve(price, relative, absolute_per_m2) for future in self.futures]
        self.best = self.futures[int(np.argmin(bounds))]
        return min(bounds)


def cut_for(
    problem: Problem, layout: Layout, branch: int, price: Floats, state_price: Floats | None = None
) -> Floats:
    """`[cell]`: a lower bound, for each m2 that ends the decision year there, on all after.

    It holds in any future, for any branch with these standards and no lower closure cost per m2.
    """
    years, cells = len(price), len(problem.cells)
    everywhere = np.tile(np.arange(cells), (years, 1)), np.full(years, cells)
    terrain = _terrain(problem, layout, problem.years - years, branch, *everywhere)
    later = np.zeros((years, problem.state_count))
    if state_price is not None:
        later[1:] = state_price[1:]
    value = np.zeros((years, cells))
    backward(layout.moves, terrain, price, later, value, np.zeros(value.shape, dtype=np.int64))
    return np.asarray(value[0] - (later[:, terrain.limited_state] * terrain.limit).sum())


def _terrain(
    problem: Problem, layout: Layout, year: int, branch: int, reached: Ints, count: Ints
) -> Terrain:
    standards = layout.standards
    return Terrain(
        year,
        problem.price_level[year:-1],
        float(problem.scenario.closure_cost / problem.branch_area_m2[branch]),
        reached,
        count,
        standards.state,
        standards.limit[branch],
        standards.penalty,
        1 / np.maximum(standards.limit[branch], 1e-3),
    )
