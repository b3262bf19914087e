"""This year's actions for one branch, given cuts that bound what each outcome costs later."""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.compiled import compiled, inlined, inner, lean
from keelplan.planning.fast.kernels.action_table import (
    ActionTable,
    branch_penalty,
    branch_spend,
    highest_cut,
)
from keelplan.planning.fast.kernels.knapsack import Knapsack, solve_knapsack

_OVERSPEND_PENALTY = 1e13
"""For each unit of money: far more than any shortfall that it could avert."""


class Effort(NamedTuple):
    width: int
    cuts: int
    """The most that one knapsack weighs at once."""
    tolerance_per_m2: float


@compiled
def choose_for_branches(
    table: ActionTable,
    branches: Ints,
    cuts: Floats,
    span: Ints,
    price: float,
    room: float,
    effort: Effort,
    action: Ints,
) -> Floats:
    """Improve `action` branch by branch, spending at most `room` more than it does now.

    Gives `[value | bound | spend, place in branches]`. `span[branch]` marks its `cuts`.
    """
    found, trial = np.empty((3, len(branches))), action.copy()
    for place in range(len(branches)):
        branch = branches[place]
        cap = branch_spend(table, branch, action) + room
        own = cuts[span[branch, 0] : span[branch, 1]]
        found[0, place], found[1, place] = _choose(
            table, branch, own, price, cap, effort, action, trial
        )
        found[2, place] = branch_spend(table, branch, action)
        room = max(cap - found[2, place], 0.0)
    return found


@inlined
def _choose(
    table: ActionTable,
    branch: int,
    cuts: Floats,
    price: float,
    cap: float,
    effort: Effort,
    action: Ints,
    trial: Ints,
) -> tuple[float, float]:
    """Improve the branch's part of `action`, at `price` on money and spending at most `cap`.

    Gives its value, and a bound on that of any choice. Cuts join the knapsack as they are met.
    """
    first, end, area = table.first[branch], table.first[branch + 1], table.branch_area_m2[branch]
    value = np.empty((min(effort.cuts, len(cuts)), end - first, table.allowed.shape[1]))
    load, limit, penalty = _loads(table, branch, cap / area)
    slack = effort.tolerance_per_m2 * area
    best, bound, foreseen, width = np.inf, -np.inf, -np.inf, min(effort.width, 2)
    count = 0
    while True:
        cut, later = highest_cut(table, branch, cuts, trial)
        spend = branch_spend(table, branch, trial)
        worth = price * spend + later + branch_penalty(table, branch, trial)
        if worth < best and spend <= cap:
            best = worth
            for facility in range(first, end):
                action[facility] = trial[facility]
        if worth > foreseen + 0.1 * slack + 1e-13 * abs(worth) and count < len(value):
            _fill_values(table, first, cuts[cut], price, value[count])
            count += 1
        elif width < effort.width:
            width = effort.width
        else:
            break
        knapsack = Knapsack(value[:count], load, limit, penalty)
        found, least = _over_modes(
            table, branch, knapsack, price, cap, width, best / area, effort.tolerance_per_m2, trial
        )
        bound, foreseen = max(bound, least * area), found * area
        if bound >= best - slack:
            break
        if found >= best / area:
            foreseen = np.inf
    return best, min(bound, best)


@inner
def _loads(table: ActionTable, branch: int, cap_per_m2: float) -> tuple[Floats, Floats, Floats]:
    """The standards and, where it is capped, the spend."""
    first, standards = table.first[branch], len(table.penalty)
    rows = standards + (cap_per_m2 < np.inf)
    load = np.zeros((rows, table.first[branch + 1] - first, table.allowed.shape[1]))
    limit, penalty = np.empty(rows), np.empty(rows)
    for row in range(rows):
        limit[row] = table.limit[branch, row] if row < standards else cap_per_m2
        penalty[row] = table.penalty[row] if row < standards else _OVERSPEND_PENALTY
    for item in range(load.shape[1]):
        for action in range(load.shape[2]):
            if not table.allowed[first + item, action]:
                continue
            if rows > standards:
                load[standards, item, action] = table.spend[first + item, action]
            for entry in range(table.cell.shape[2]):
                standard = table.standard_of_cell[table.cell[first + item, action, entry]]
                if standard >= 0:
                    load[standard, item, action] += table.share[first + item, action, entry]
    return load, limit, penalty


@lean
def _fill_values(table: ActionTable, first: int, cut: Floats, price: float, value: Floats) -> None:
    for item in range(len(value)):
        for action in range(value.shape[1]):
            worth = price * table.spend[first + item, action]
            for entry in range(table.cell.shape[2]):
                cell = table.cell[first + item, action, entry]
                worth += table.share[first + item, action, entry] * cut[cell]
            value[item, action] = worth


@inlined
def _over_modes(
    table: ActionTable,
    branch: int,
    knapsack: Knapsack,
    price: float,
    cap: float,
    width: int,
    cutoff: float,
    tolerance: float,
    action: Ints,
) -> tuple[float, float]:
    """Try each way to settle what is all or nothing: a closure, and each group's work."""
    first, end, area = table.first[branch], table.first[branch + 1], table.branch_area_m2[branch]
    usable = np.zeros((end - first, len(table.closes)), np.bool_)
    best, bound = cutoff, np.inf
    for mode in range(len(table.modes)):
        if not table.has_mode[branch, mode]:
            continue
        closure = _restrict(table, first, table.modes[mode], usable) * table.closure_cost / area
        if closure * area > cap:
            continue
        if cap < np.inf:
            knapsack.limit[-1] = cap / area * (1 - 1e-13) - closure
        beat = best - price * closure
        found, least = solve_knapsack(knapsack, usable, width, beat, tolerance, action[first:end])
        best = found + price * closure if found < beat else best
        bound = min(bound, least + price * closure)
    return best, bound


@lean
def _restrict(table: ActionTable, first: int, mode: Flags, usable: Flags) -> float:
    """Mark the options that `mode` leaves. Gives 1 if any of them closes the branch, else 0."""
    closed = 0.0
    for item in range(len(usable)):
        group = table.group[first + item]
        for action in range(usable.shape[1]):
            usable[item, action] = mode[group, action] and table.allowed[first + item, action]
            if usable[item, action] and table.closes[action]:
                closed = 1.0
    return closed
