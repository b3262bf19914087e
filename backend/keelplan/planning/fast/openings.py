"""The ways in which a branch's linear program may open its first year."""

from collections.abc import Sequence

import numpy as np

from keelplan.planning.arrays import Floats, Ints
from keelplan.planning.fast.kernels.dynamic import Opening
from keelplan.planning.fast.layout import Layout
from keelplan.planning.problem import Position, Problem


def open_to_any(problem: Problem, layout: Layout, position: Position, branch: int) -> Opening:
    """Each facility may take a share of each action: the program's linear relaxation."""
    facilities = layout.facilities_of(branch)
    item, action = np.nonzero(problem.allowed[position.year][:, position.cell[facilities]].T)
    spend, cell, share = _outcomes(problem, position, facilities[item], action)
    closure = problem.scenario.closure_cost * problem.price_level[position.year]
    spend += closure / problem.branch_area_m2[branch] * problem.is_major[action] * share.sum(axis=1)
    return Opening(np.searchsorted(item, np.arange(len(facilities) + 1)), spend, cell, share)


def open_to(
    problem: Problem, layout: Layout, position: Position, branch: int, choices: Sequence[Ints]
) -> Opening:
    """The branch as one item, whose options are `choices` of actions for its facilities."""
    facilities = layout.facilities_of(branch)
    closure = problem.scenario.closure_cost * problem.price_level[position.year]
    spends, arrivals = [], []
    for action in choices:
        spend, cell, share = _outcomes(problem, position, facilities, action)
        closed = problem.is_major[action].any()
        spends.append(spend.sum() + closed * closure / problem.branch_area_m2[branch])
        arrivals.append(np.bincount(cell.ravel(), share.ravel(), len(problem.cells)))
    cells = np.flatnonzero(np.any(arrivals, axis=0))
    return Opening(
        np.array([0, len(choices)]),
        np.array(spends),
        np.tile(cells, (len(choices), 1)),
        np.ascontiguousarray(np.array(arrivals)[:, cells]),
    )


def _outcomes(
    problem: Problem, position: Position, facility: Ints, action: Ints
) -> tuple[Floats, Ints, Floats]:
    share = problem.area_m2[facility] / problem.branch_area_m2[problem.branch[facility]]
    unit_cost = problem.cost_per_m2[action, position.cell[facility]]
    pair = action[:, None], position.possible_cell[facility]
    chance = problem.cells.chance[pair] * position.possible_chance[facility][..., None]
    return (
        unit_cost * share * problem.price_level[position.year],
        problem.cells.next_cell[pair].reshape(len(facility), -1),
        chance.reshape(len(facility), -1) * share[:, None],
    )
