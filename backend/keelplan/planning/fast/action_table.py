"""A position as the table of options that the compiled search reads."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keelplan.arrays import Flags, Ints
from keelplan.planning.fast.kernels.action_table import ActionTable
from keelplan.planning.fast.layout import Layout
from keelplan.planning.problem.problem import Position, Problem

_NONE, _ANY = 0, -1
_STRICTNESS = 1e4


def action_table_of(problem: Problem, layout: Layout, position: Position) -> ActionTable:
    cell, price_level = position.cell[layout.members], problem.price_level[position.year]
    possible = position.possible_cell[layout.members]
    weight = position.possible_chance[layout.members] * layout.share[:, None]
    allowed = problem.allowed[position.year].T.take(cell, axis=0)
    group, modes, has_mode = _modes(problem, layout, cell, allowed)
    return ActionTable(
        first=layout.first_member,
        branch_area_m2=problem.branch_area_m2,
        allowed=allowed,
        spend=problem.cost_per_m2.T.take(cell, axis=0) * (layout.share * price_level)[:, None],
        cell=_by_action(layout.next_cell.take(possible, axis=0)),
        share=_by_action(layout.chance.take(possible, axis=0) * weight[..., None, None]),
        group=group,
        modes=modes,
        has_mode=has_mode,
        is_major=problem.is_major,
        closure_cost=float(problem.scenario.closure_cost * price_level),
        standard_of_cell=layout.standard_of_cell,
        limit=layout.standards.limit,
        penalty=layout.standards.penalty,
    )


def _by_action(outcomes: NDArray[Any]) -> NDArray[Any]:
    """`[facility, possibility, action, drops]` as `[facility, action, entry]`."""
    facilities, _, actions, _ = outcomes.shape
    return np.ascontiguousarray(outcomes.swapaxes(1, 2).reshape(facilities, actions, -1))


def _modes(
    problem: Problem, layout: Layout, cell: Ints, allowed: Flags
) -> tuple[Ints, Ints, Flags]:
    """Each facility's group, the ways to settle the groups, and the ways open to each branch.

    Under equation (19) a group is a surface, and takes one major action or none. With a closure
    cost alone, the branch is closed or not. The last group is free: it holds committed major work.
    """
    scenario, branches = problem.scenario, len(problem.branches)
    if not scenario.whole_branch and not scenario.closure_cost:
        return np.zeros(len(cell), np.int64), np.array([[_ANY]]), np.ones((branches, 1), bool)
    committed = problem.is_major[allowed.argmax(axis=1)]
    if not scenario.whole_branch:
        modes = np.array([[_NONE, _ANY], [_ANY, _ANY]])
        return committed.astype(np.int64), modes, np.ones((branches, 2), bool)
    surfaces = len(problem.cells.surfaces)
    group = np.where(committed, surfaces, problem.cells.surface[cell])
    able = np.zeros((branches, surfaces + 1, len(problem.actions)))
    np.add.at(able, (problem.branch[layout.members], group), allowed)
    members = np.zeros(able.shape[:2])
    np.add.at(members, (problem.branch[layout.members], group), 1)
    all_able = (able == members[..., None]) & (able > 0) & problem.is_major
    all_able[..., _NONE] = True
    choices = [np.flatnonzero(all_able[:, surface].any(axis=0)) for surface in range(surfaces)]
    modes = np.array(list(product(*choices, [_ANY])))
    has_mode = all_able[:, np.arange(surfaces), modes[:, :-1]].all(axis=-1)
    return group, modes, np.ascontiguousarray(has_mode)


def strict(table: ActionTable) -> ActionTable:
    """With no give in this year's standards.

    Facilities are lumps, so a sliver of excess may weigh less than the work that removes it.
    """
    return table._replace(penalty=table.penalty * _STRICTNESS)
