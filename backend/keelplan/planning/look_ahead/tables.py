"""A year of the problem, laid out for the compiled search. Money is in present value."""

from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.network.states import SHARE_TOLERANCE
from keelplan.planning.look_ahead.kernels.inputs import MOST_PACKAGES, Layout, Year
from keelplan.planning.problem.problem import Problem
from keelplan.planning.rules.rule import restricted_states, upkeep_actions
from keelplan.planning.simulation.statistics import total

_YEARS_AHEAD = (0,)
_YEARS_AHEAD_WHOLE_BRANCH = (0, 3)
MOST_ITEMS = 20
MOST_ITEMS_WHOLE_BRANCH = 36


@dataclass(frozen=True, slots=True)
class Prospects:
    """What follows from each cell, whatever the rest of its branch does."""

    later_per_m2: Floats
    """`[year + 1, kind, cell]`, from 1 January."""
    state_ahead: Floats
    """`[ahead, state, cell]`."""


def layout_of(problem: Problem) -> Layout:
    facility = np.argsort(problem.branch, kind="stable")
    sizes = np.bincount(problem.branch)
    whole, surfaces = problem.grouped.any(), len(problem.cells.surfaces)
    return Layout(
        facility=facility,
        first_place=np.concatenate([[0], sizes.cumsum()]),
        first_slot=np.concatenate([[0], _slots(problem, sizes).cumsum()]),
        weight=(problem.area_m2 / problem.branch_area_m2[problem.branch])[facility],
        area_m2=problem.branch_area_m2.copy(),
        scale=problem.branch_area_m2 * renewal_per_m2(problem) + problem.scenario.closure_cost,
        limit=problem.max_share + SHARE_TOLERANCE,
        kind=np.unique(restricted_states(problem), return_inverse=True)[1],
        closes=problem.closes.copy(),
        grouped=problem.grouped.copy(),
        whole_branch=bool(whole),
        parts=1 + surfaces if whole and surfaces > 1 else 1,
    )


def _slots(problem: Problem, sizes: Ints) -> Ints:
    """`[branch]`: the longest that its list can be."""
    ever = np.asarray(problem.allowed.any(axis=0))
    major = problem.grouped if problem.grouped.any() else problem.renews
    majors = int(ever[major].sum(axis=0).max())
    minors = int(ever[1:][~major[1:]].sum(axis=0).max())
    if problem.grouped.any():
        packages = np.minimum((1 + majors) ** np.minimum(sizes, 4), MOST_PACKAGES)
        return np.asarray(np.minimum(packages * (1 + sizes * minors), MOST_ITEMS_WHOLE_BRANCH))
    chains = 2 if problem.scenario.closure_cost else 1
    return np.minimum(chains * (1 + sizes * (majors + minors)), MOST_ITEMS)


def renewal_per_m2(problem: Problem) -> float:
    known = problem.cheapest_renewals()
    return (float(known.mean()) if len(known) else 0.0) or float(problem.cost_per_m2.max()) or 1.0


def prospects_of(problem: Problem) -> Prospects:
    cells, every = problem.cells, np.arange(len(problem.cells))
    worn = cells.state >= np.unique(restricted_states(problem))[:, None]
    later = np.empty((problem.years + 1, *worn.shape))
    later[-1] = problem.end_charge_per_m2
    for year in reversed(range(problem.years)):
        value = problem.cost_per_m2 * problem.present_price[year] + cells.expected(later[year + 1])
        value = np.where(problem.allowed[year], value, np.inf)
        renewed = value[:, problem.renews].min(axis=1, initial=np.inf)
        later[year] = np.where(worn & np.isfinite(renewed), renewed, value.min(axis=1))
    upkeep = upkeep_actions(problem, np.asarray(problem.allowed.any(axis=0)), "strongest")
    wanted = _YEARS_AHEAD_WHOLE_BRANCH if problem.grouped.any() else _YEARS_AHEAD
    ahead = [np.eye(problem.state_count)[:, cells.state]]
    while len(ahead) <= wanted[-1]:
        ahead.append(cells.expected(ahead[-1])[:, upkeep, every])
    return Prospects(later, np.stack([ahead[years] for years in wanted]))


def year_of(problem: Problem, prospects: Prospects, year: int) -> Year:
    """The first year's rows are the facilities, and any other's the cells."""
    cells, price = problem.cells, float(problem.present_price[year])
    ends = cells.expected(prospects.state_ahead).transpose(3, 2, 0, 1)
    later = cells.expected(prospects.later_per_m2[year + 1]).transpose(0, 2, 1)
    row = np.arange(len(cells))
    if year == 0:
        row, possible = problem.start.cell, problem.start.possible_cell
        chance = problem.start.possible_chance
        ends = total(
            ends[c] * p[:, None, None, None] for c, p in zip(possible.T, chance.T, strict=True)
        )
        later = total(later[:, c] * p[:, None] for c, p in zip(possible.T, chance.T, strict=True))
    return Year(
        allowed=problem.allowed[year].T[row].copy(),
        cost_per_m2=(problem.cost_per_m2.T[row] * price).copy(),
        closure_cost=problem.scenario.closure_cost * price,
        group=problem.group_in(year)[row],
        surface_after=cells.surface[cells.next_cell[..., 0]].T[row].copy(),
        ends=np.array(ends, order="C"),
        later_per_m2=np.array(later, order="C"),
    )
