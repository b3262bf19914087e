"""The ways in which a branch's linear program may open its first year."""

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.fast.kernels.dynamic import Opening
from keelplan.planning.fast.layout import Layout
from keelplan.planning.problem.problem import Position, Problem


def open_to_any(problem: Problem, layout: Layout, position: Position, branch: int) -> Opening:
    """Each facility may take a share of each action: the program's linear relaxation."""
    facilities = layout.facilities_of(branch)
    item, action = np.nonzero(problem.allowed[position.year][:, position.cell[facilities]].T)
    spend, cell, share = _outcomes(problem, position, facilities[item], action)
    closure = problem.closure_price[position.year]
    spend += closure / problem.branch_area_m2[branch] * problem.closes[action] * share.sum(axis=1)
    return Opening(np.searchsorted(item, np.arange(len(facilities) + 1)), spend, cell, share)


def open_to(
    problem: Problem, layout: Layout, position: Position, branch: int, action: Ints
) -> Opening:
    """The branch's facilities take `action`: one item, with one option."""
    spend, cell, share = _outcomes(problem, position, layout.facilities_of(branch), action)
    closure = problem.closure_price[position.year]
    closure *= problem.closes[action].any() / problem.branch_area_m2[branch]
    arrival = np.bincount(cell.ravel(), share.ravel()).astype(float)
    cells = np.flatnonzero(arrival)
    return Opening(
        np.array([0, 1]),
        np.array([spend.sum() + closure]),
        cells[None].copy(),
        arrival[cells][None],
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
