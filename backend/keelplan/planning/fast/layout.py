"""A problem laid out for the compiled loops."""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.network.states import SHARE_TOLERANCE
from keelplan.planning.fast.kernels.dynamic import Moves
from keelplan.planning.problem.problem import Position, Problem

PENALTY_RANGE = (1e3, 1e7)
"""An m2 over the standards weighs this many m2 of renewal: in the best and the worst state.

The weights stand in for the order "worst state first, then the others, then cost".
"""


class Standards(NamedTuple):
    state: Ints
    """`[standard]`: the states that some branch limits."""
    limit: Floats
    """`[branch, standard]`."""
    penalty: Floats
    """`[standard]`: for each m2 in excess at a year's end."""


class Layout(NamedTuple):
    moves: Moves
    standards: Standards
    members: Ints
    """Facilities in order of branch."""
    first_member: Ints
    """`[branch + 1]`."""
    share: Floats
    """`[member]`: of its branch's area."""
    next_cell: Ints
    """`[cell, action, drops]`."""
    chance: Floats
    standard_of_cell: Ints
    """-1 in a state that has no limit."""
    renewal_cost: float
    """A typical cost per m2, by which tolerances are scaled."""

    def part(self, branch: int) -> slice:
        """Where a branch lies in an array that is in the order of `members`."""
        return slice(self.first_member[branch], self.first_member[branch + 1])

    def facilities_of(self, branch: int) -> Ints:
        return self.members[self.part(branch)]

    def in_facility_order(self, values: Ints) -> Ints:
        ordered = np.empty_like(values)
        ordered[self.members] = values
        return ordered


def layout_of(problem: Problem) -> Layout:
    renewal_cost = _renewal_cost(problem)
    limited = np.flatnonzero((problem.max_share < 1).any(axis=0))
    weights = np.geomspace(*PENALTY_RANGE[::-1], len(limited))[::-1]
    limit = np.ascontiguousarray(problem.max_share[:, limited]) + SHARE_TOLERANCE
    members, cells = np.argsort(problem.branch, kind="stable"), problem.cells
    standard_of_state = np.full(problem.state_count, -1)
    standard_of_state[limited] = np.arange(len(limited))
    return Layout(
        moves=_moves(problem),
        standards=Standards(limited, limit, weights * renewal_cost),
        members=members,
        first_member=np.append(0, np.bincount(problem.branch).cumsum()),
        share=(problem.area_m2 / problem.branch_area_m2[problem.branch])[members],
        next_cell=cells.next_cell.transpose(1, 0, 2).copy(),
        chance=cells.chance.transpose(1, 0, 2).copy(),
        standard_of_cell=standard_of_state[cells.state],
        renewal_cost=renewal_cost,
    )


def _moves(problem: Problem) -> Moves:
    cells = problem.cells
    cell, action = np.nonzero(problem.allowed.any(axis=0).T)
    return Moves(
        first=np.searchsorted(cell, np.arange(len(cells) + 1)),
        cost_per_m2=problem.cost_per_m2[action, cell],
        closes=problem.closes[action].astype(float),
        next_cell=cells.next_cell[action, cell].astype(np.uint32),
        chance=cells.chance[action, cell],
        allowed=np.ascontiguousarray(problem.allowed[:, action, cell]),
        state=cells.state,
        end_charge_per_m2=problem.end_charge_per_m2,
    )


def _renewal_cost(problem: Problem) -> float:
    """The most that any cell must pay for its cheapest major action."""
    cost = problem.cheapest_renewals().max(initial=0.0) or problem.cost_per_m2.max() or 1.0
    closure = problem.scenario.closure_cost / problem.branch_area_m2.mean()
    return float((cost + closure) * problem.present_price.max())


def dearest_plan(problem: Problem, position: Position) -> float:
    """More than any plan can cost. A bound above it must include a penalty."""
    area = problem.area_m2.sum()
    work = problem.cost_per_m2.max() * area + problem.scenario.closure_cost * len(problem.branches)
    spend = work * problem.present_price[position.year : -1].sum()
    if problem.has_budget:
        funds = position.budget + problem.budget.reserve[position.year]
        funds += problem.budget.amount[position.year + 1 :].sum()
        spend = min(spend, funds * problem.discount[position.year :].max())
    return float(1.001 * (spend + problem.end_charge_per_m2.max() * area))
