"""A year's knapsack: each facility's list, and the trades that beat filling it greedily."""

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.compiled import compiled, lean
from keelplan.planning.look_ahead.kernels.candidates import Candidates
from keelplan.planning.look_ahead.kernels.picking import Picks, cheapest

_CORE = 40
"""The lists that may trade: those that come closest to it at the run's premium."""
_MOST_CHOICES = 8000
_NEGLIGIBLE = 3e-4
"""Of the worth of the year's budget."""


def list_actions(
    cost_per_m2: Floats, area_m2: Floats, cell: Ints, gain: Floats, kept: Floats, budget: Floats
) -> Candidates:
    """Each facility's least action, and those that fit and are worth more than the money `kept`."""
    runs, slots = len(gain), gain[0].size
    spend, value = np.empty((2, runs, slots))
    length, action = np.zeros(cell.shape, np.int64), np.zeros(gain.shape, np.int8)
    listed = Candidates(length, spend, value, np.empty((runs, slots, 0)), action)
    _list(cost_per_m2, area_m2, cell, gain, kept, budget, listed)
    return listed


@compiled
def _list(
    cost_per_m2: Floats,
    area_m2: Floats,
    cell: Ints,
    gain: Floats,
    kept: Floats,
    budget: Floats,
    listed: Candidates,
) -> None:
    runs, facilities, actions = gain.shape
    for run in range(runs):
        for facility in range(facilities):
            first, count = facility * actions, 0
            for action in range(actions):
                spend = cost_per_m2[cell[run, facility], action] * area_m2[facility]
                value = kept[run] * spend - gain[run, facility, action]
                if value < np.inf and (
                    not count or (spend <= budget[run] and value < listed.value[run, first])
                ):
                    listed.spend[run, first + count], listed.value[run, first + count] = (
                        spend,
                        value,
                    )
                    listed.action[run, facility, count], count = action, count + 1
            listed.length[run, facility] = count


@compiled
def trade(
    first_slot: Ints, length: Ints, spend: Floats, score: Floats, budget: Floats, picks: Picks
) -> None:
    """Improve `picks.item` in place, by keeping the choices that none beats on both counts.

    A choice falls short of the relaxation by its items' losses and the premium on what it leaves.
    """
    base, nearest = np.empty(length.shape[1], np.int64), np.empty(length.shape[1])
    made = np.zeros((_MOST_CHOICES, 2), np.int64)  # each choice's last trade, and the one before
    owner = np.empty(_MOST_CHOICES, np.int64)
    more, cost = np.zeros(_MOST_CHOICES), np.zeros(_MOST_CHOICES)
    front, before, merged = np.zeros((3, _MOST_CHOICES), np.int64)
    for run in range(len(score)):
        premium, own, price, item = picks.premium[run], score[run], spend[run], picks.item[run]
        left = budget[run] - cheapest(first_slot, length[run], price, own, premium, np.inf, base)
        least = 0.0
        for branch in range(len(base)):
            now = first_slot[branch] + base[branch]
            least += own[first_slot[branch] + item[branch]] - own[now]
            nearest[branch] = np.inf
            for slot in range(first_slot[branch], first_slot[branch] + length[run, branch]):
                loss = own[slot] - own[now] + premium * (price[slot] - price[now])
                if slot != now:
                    nearest[branch] = min(nearest[branch], loss)
        size, count, best = 1, 1, -1
        front[0], grain = 0, _NEGLIGIBLE * premium * budget[run]
        for _ in range(_CORE if premium else 0):
            branch = int(nearest.argmin())
            if nearest[branch] >= least + premium * left - grain:
                break
            nearest[branch], now, old = np.inf, first_slot[branch] + base[branch], size
            for place in range(old):
                before[place] = front[place]
            for slot in range(first_slot[branch], first_slot[branch] + length[run, branch]):
                first = count
                for place in range(old if slot != now and count + old <= _MOST_CHOICES else 0):
                    more[count] = more[before[place]] + price[slot] - price[now]
                    cost[count] = cost[before[place]] + own[slot] - own[now]
                    if cost[count] + premium * (more[count] - left) < least - grain:
                        made[count, 0], made[count, 1], owner[count] = slot, before[place], branch
                        if more[count] <= left - 1e-6 and cost[count] < least:
                            least, best = cost[count], count
                        count += 1
                size = _merge(front, size, first, count, more, cost, grain, merged)
        if best >= 0:
            for branch in range(len(base)):
                item[branch] = base[branch]
        while best > 0:
            item[owner[best]], best = made[best, 0] - first_slot[owner[best]], made[best, 1]


@lean
def _merge(
    front: Ints,
    size: int,
    first: int,
    end: int,
    more: Floats,
    cost: Floats,
    grain: float,
    merged: Ints,
) -> int:
    """Join the choices `first` to `end` to the `front`, both rising in money. Count it anew."""
    place, kept, lowest = 0, 0, np.inf
    while place < size or first < end:
        if first == end or (place < size and more[front[place]] <= more[first]):
            choice, place = front[place], place + 1
        else:
            choice, first = first, first + 1
        if cost[choice] < lowest - grain:
            merged[kept], lowest, kept = choice, cost[choice], kept + 1
    for place in range(kept):
        front[place] = merged[place]
    return kept
