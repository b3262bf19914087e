"""Equation (19): the sets of work groups that a branch could renew this year."""

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.compiled import lean
from keelplan.planning.look_ahead.kernels.inputs import MOST_PACKAGES, Layout, Year

_ABSENT = -1.0


@lean
def fill_packages(
    layout: Layout, year: Year, branch: int, row: Ints, cost: Floats, packages: Ints
) -> int:
    """Write each `packages[package, group]`'s grouped action, or 0, and count the packages.

    They are no group; all, at the least cost; each alone; and pairs. `cost[group, action]` is
    room to work in.
    """
    _price_groups(layout, year, branch, row, cost)
    groups, actions = cost.shape
    for package in range(MOST_PACKAGES):
        for group in range(groups):
            packages[package, group] = 0
    renewable = 0
    for group in range(groups):
        lowest = np.inf
        for action in range(actions):
            if 0.0 <= cost[group, action] < lowest:
                lowest, packages[1, group] = cost[group, action], action
        renewable += lowest < np.inf
    count = 2
    if renewable < 3:  # one of the singles or pairs
        count = 1
        for group in range(groups):
            packages[1, group] = 0
    first_single = count
    for group in range(groups):
        for action in range(actions):
            if 0.0 <= cost[group, action] < np.inf and count < MOST_PACKAGES:
                packages[count, group] = action
                count += 1
    end = count
    for one in range(first_single, end):
        for other in range(one + 1, end):
            apart = count < MOST_PACKAGES
            for group in range(groups):
                apart = apart and not (packages[one, group] and packages[other, group])
            if apart:
                for group in range(groups):
                    packages[count, group] = packages[one, group] + packages[other, group]
                count += 1
    return count


@lean
def _price_groups(layout: Layout, year: Year, branch: int, row: Ints, cost: Floats) -> None:
    """Infinite where any facility of the group may not take the action."""
    grouped, allowed, cost_per_m2 = layout.grouped, year.allowed, year.cost_per_m2
    for group in range(cost.shape[0]):
        for action in range(cost.shape[1]):
            cost[group, action] = _ABSENT
    for place in range(layout.first_place[branch], layout.first_place[branch + 1]):
        r = row[place]
        group = year.group[r]
        if group < 0:
            continue
        for action in range(len(grouped)):
            if grouped[action]:
                own = (
                    layout.weight[place] * cost_per_m2[r, action] if allowed[r, action] else np.inf
                )
                cost[group, action] = max(cost[group, action], 0.0) + own
