"""A position as the table of options that the compiled search reads."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keelplan.arrays import Flags, Ints
from keelplan.planning.fast.kernels.action_table import ActionTable
from keelplan.planning.fast.layout import Layout
from keelplan.planning.problem.problem import Position, Problem

_STRICTNESS = 1e4


def action_table_of(problem: Problem, layout: Layout, position: Position) -> ActionTable:
    cell, price_level = position.cell[layout.members], problem.price_level[position.year]
    possible = position.possible_cell[layout.members]
    weight = position.possible_chance[layout.members] * layout.share[:, None]
    allowed = problem.allowed[position.year].T.take(cell, axis=0)
    group, modes, has_mode = _modes(problem, layout, position.year, cell, allowed)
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
        closes=problem.closes,
        closure_cost=float(problem.closure_price[position.year]),
        standard_of_cell=layout.standard_of_cell,
        limit=layout.standards.limit,
        penalty=layout.standards.penalty,
    )


def _by_action(outcomes: NDArray[Any]) -> NDArray[Any]:
    """`[facility, possibility, action, drops]` as `[facility, action, entry]`."""
    facilities, _, actions, _ = outcomes.shape
    return np.ascontiguousarray(outcomes.swapaxes(1, 2).reshape(facilities, actions, -1))


def _modes(
    problem: Problem, layout: Layout, year: int, cell: Ints, allowed: Flags
) -> tuple[Ints, Flags, Flags]:
    """Each facility's group, the ways to settle what is all or nothing, and each branch's ways.

    A work group takes one grouped action or none, and a branch may or may not be closed. After the
    work groups come those who are in none, and then those whose work is committed.
    """
    count, actions = problem.group.max() + 1, np.arange(len(problem.actions))
    group, has_mode = np.full(len(cell), count), np.ones((len(problem.branches), 1), bool)
    modes = np.ones((1, count + 2, len(actions)), bool)
    if count:
        group = problem.group_in(year)[cell] % (count + 1)
        able = np.zeros((len(has_mode), count + 1, len(actions)))
        members = np.zeros(able.shape[:2])
        np.add.at(able, (problem.branch[layout.members], group), allowed)
        np.add.at(members, (problem.branch[layout.members], group), 1)
        all_able = (able == members[..., None]) & (able > 0) & problem.grouped
        all_able[..., 0] = True
        taken = np.array([*product(*(np.flatnonzero(all_able[:, g].any(0)) for g in range(count)))])
        has_mode = all_able[:, np.arange(count), taken].all(axis=-1)
        modes = modes.repeat(len(taken), axis=0)
        modes[:, :count] = taken[..., None] == actions * problem.grouped
    if problem.scenario.closure_cost and (closing := problem.closes & ~problem.grouped).any():
        modes, has_mode = np.concatenate([modes & ~closing, modes]), np.tile(has_mode, 2)
        modes[:, -1] = True
    return np.where(allowed[:, 0], group, count + 1), modes, np.ascontiguousarray(has_mode)


def strict(table: ActionTable) -> ActionTable:
    """With no give in this year's standards.

    Facilities are lumps, so a sliver of excess may weigh less than the work that removes it.
    """
    return table._replace(penalty=table.penalty * _STRICTNESS)
