"""A position as the menu of options that the compiled search reads."""

from itertools import product

import numpy as np

from keelplan.planning.arrays import Flags, Ints
from keelplan.planning.fast.kernels.menu import Menu
from keelplan.planning.fast.layout import Layout
from keelplan.planning.problem import Position, Problem

_NONE, _ANY = 0, -1
_STRICTNESS = 1e4


def menu_of(problem: Problem, layout: Layout, position: Position) -> Menu:
    members, cells, standards = layout.members, problem.cells, layout.standards
    cell, price_level = position.cell[members], problem.price_level[position.year]
    share = (problem.area_m2 / problem.branch_area_m2[problem.branch])[members]
    pair = np.arange(len(problem.actions))[:, None], position.possible_cell[members][:, None]
    weight = position.possible_chance[members] * share[:, None]
    shape = (len(members), len(problem.actions), -1)
    standard_of_state = np.full(problem.state_count, -1)
    standard_of_state[standards.state] = np.arange(len(standards.state))
    allowed = np.ascontiguousarray(problem.allowed[position.year].T[cell])
    group, modes, has_mode = _modes(problem, layout, cell, allowed)
    return Menu(
        first=layout.first_member,
        branch_area_m2=problem.branch_area_m2,
        allowed=allowed,
        spend=np.ascontiguousarray(problem.cost_per_m2.T[cell] * (share * price_level)[:, None]),
        cell=np.ascontiguousarray(cells.next_cell[pair].reshape(shape)),
        share=np.ascontiguousarray((cells.chance[pair] * weight[:, None, :, None]).reshape(shape)),
        group=group,
        modes=modes,
        has_mode=has_mode,
        is_major=problem.is_major,
        closure_cost=float(problem.scenario.closure_cost * price_level),
        standard_of_cell=standard_of_state[cells.state],
        limit=standards.limit,
        penalty=standards.penalty,
    )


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


def strict(menu: Menu) -> Menu:
    """With no give in this year's standards.

    Facilities are lumps, so a sliver of excess may weigh less than the work that removes it.
    """
    return menu._replace(penalty=menu.penalty * _STRICTNESS)
