"""What a year offers each facility, and what a choice from it is worth."""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.compiled import compiled, inner, lean


class ActionTable(NamedTuple):
    """What each facility may do this year, and what follows. Facilities are in branch order.

    Options are for one m2 of the facility's branch.
    """

    first: Ints
    """`[branch + 1]`."""
    branch_area_m2: Floats
    allowed: Flags
    """`[facility, action]`."""
    spend: Floats
    """`[facility, action]`."""
    cell: Ints
    """`[facility, action, entry]`: where the year may end."""
    share: Floats
    group: Ints
    """`[facility]`: which row of a mode it follows."""
    modes: Flags
    """`[mode, group, action]`: the choices left once what is all or nothing is settled."""
    has_mode: Flags
    """`[branch, mode]`."""
    closes: Flags
    closure_cost: float
    standard_of_cell: Ints
    """-1 in a state that has no limit."""
    limit: Floats
    """`[branch, standard]`."""
    penalty: Floats


@lean
def branch_spend(table: ActionTable, branch: int, action: Ints) -> float:
    spend, closed = 0.0, False
    for facility in range(table.first[branch], table.first[branch + 1]):
        spend += table.spend[facility, action[facility]]
        closed |= table.closes[action[facility]]
    return float(spend * table.branch_area_m2[branch] + closed * table.closure_cost)


@lean
def branch_penalty(table: ActionTable, branch: int, action: Ints) -> float:
    total = 0.0
    for standard in range(len(table.penalty)):
        excess = -table.limit[branch, standard]
        for facility in range(table.first[branch], table.first[branch + 1]):
            for entry in range(table.cell.shape[2]):
                if (
                    table.standard_of_cell[table.cell[facility, action[facility], entry]]
                    == standard
                ):
                    excess += table.share[facility, action[facility], entry]
        total += table.penalty[standard] * max(excess, 0.0)
    return float(total * table.branch_area_m2[branch])


@inner
def highest_cut(table: ActionTable, branch: int, cuts: Floats, action: Ints) -> tuple[int, float]:
    """Which of `cuts[cut, cell]` is highest after `action`, and its value for the branch."""
    first, entries = table.first[branch], table.cell.shape[2]
    count = (table.first[branch + 1] - first) * entries
    cell, share = np.empty(count, np.uint32), np.empty(count)
    for place in range(count):
        facility, entry = first + place // entries, place % entries
        cell[place] = table.cell[facility, action[facility], entry]
        share[place] = table.share[facility, action[facility], entry]
    highest, most = 0, -np.inf
    for cut in range(len(cuts)):
        value = 0.0
        for place in range(count):
            value += share[place] * cuts[cut, cell[place]]
        if value > most:
            highest, most = cut, value
    return highest, most * table.branch_area_m2[branch]


@compiled
def appraise(
    table: ActionTable, cuts: Floats, span: Ints, action: Ints
) -> tuple[Floats, Floats, Floats]:
    """Each branch's spend and penalty, and its highest cut as `[market, branch]`.

    `span[market, branch]` is the first and the end of its cuts in `cuts[cut, cell]`.
    """
    markets, branches = span.shape[0], span.shape[1]
    spend, penalty, later = np.empty(branches), np.empty(branches), np.empty((markets, branches))
    for branch in range(branches):
        spend[branch] = branch_spend(table, branch, action)
        penalty[branch] = branch_penalty(table, branch, action)
        for market in range(markets):
            own = cuts[span[market, branch, 0] : span[market, branch, 1]]
            later[market, branch] = highest_cut(table, branch, own, action)[1]
    return spend, penalty, later
