"""Equation (19): the sets of whole surfaces that a branch could renew this year."""

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.compiled import lean
from keelplan.planning.look_ahead.kernels.inputs import MOST_PACKAGES, Layout, Year

_ABSENT = -1.0


@lean
def fill_packages(
    layout: Layout, year: Year, branch: int, row: Ints, least: Ints, cost: Floats, packages: Ints
) -> int:
    """Write each `packages[package, surface]`'s major action, or 0, and count the packages.

    They are no surface; all, at the least cost; each alone; and pairs. `cost[surface, action]` is
    room to work in.
    """
    _price_surfaces(layout, year, branch, row, least, cost)
    surfaces, actions = cost.shape
    for package in range(MOST_PACKAGES):
        for surface in range(surfaces):
            packages[package, surface] = 0
    renewable = 0
    for surface in range(surfaces):
        lowest = np.inf
        for action in range(actions):
            if 0.0 <= cost[surface, action] < lowest:
                lowest, packages[1, surface] = cost[surface, action], action
        renewable += lowest < np.inf
    count = 2
    if renewable < 3:  # one of the singles or pairs
        count = 1
        for surface in range(surfaces):
            packages[1, surface] = 0
    first_single = count
    for surface in range(surfaces):
        for action in range(actions):
            if 0.0 <= cost[surface, action] < np.inf and count < MOST_PACKAGES:
                packages[count, surface] = action
                count += 1
    end = count
    for one in range(first_single, end):
        for other in range(one + 1, end):
            apart = count < MOST_PACKAGES
            for surface in range(surfaces):
                apart = apart and not (packages[one, surface] and packages[other, surface])
            if apart:
                for surface in range(surfaces):
                    packages[count, surface] = packages[one, surface] + packages[other, surface]
                count += 1
    return count


@lean
def _price_surfaces(
    layout: Layout, year: Year, branch: int, row: Ints, least: Ints, cost: Floats
) -> None:
    """Infinite where any facility of the surface may not take the action."""
    is_major, allowed, cost_per_m2 = layout.is_major, year.allowed, year.cost_per_m2
    for surface in range(cost.shape[0]):
        for action in range(cost.shape[1]):
            cost[surface, action] = _ABSENT
    for place in range(layout.first_place[branch], layout.first_place[branch + 1]):
        if is_major[least[place]]:
            continue
        r = row[place]
        surface = year.surface[r]
        for action in range(len(is_major)):
            if is_major[action]:
                own = (
                    layout.weight[place] * cost_per_m2[r, action] if allowed[r, action] else np.inf
                )
                cost[surface, action] = max(cost[surface, action], 0.0) + own
