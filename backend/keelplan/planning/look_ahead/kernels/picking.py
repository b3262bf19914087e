"""One item from each branch's list: the least value and priced risk, within the budget."""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.compiled import compiled, lean
from keelplan.planning.look_ahead.kernels.candidates import Candidates

_HALVINGS = 14
_DEAREST_MONEY = 1e30
_SWEEPS = 3


class Purse(NamedTuple):
    budget: Floats
    """`[run]`, in present value."""
    least_premium: float
    """What a unit of money left unspent is worth next year, beyond its face."""
    saves_up: bool
    """Work that no whole budget could pay for still bids for money, as it can be saved for."""


class Picks(NamedTuple):
    item: Ints
    """`[run, branch]`."""
    premium: Floats
    """`[run]`: what one more unit of this year's money would be worth, beyond its face."""


@compiled
def scores_of(first_slot: Ints, candidates: Candidates, price: Floats) -> Floats:
    """`[run, slot]`: value, and the load at `price[branch, standard]`."""
    score, load = candidates.value.copy(), candidates.load
    for run in range(len(score)):
        for branch in range(len(price)):
            for slot in range(
                first_slot[branch], first_slot[branch] + candidates.length[run, branch]
            ):
                for standard in range(price.shape[1]):
                    score[run, slot] += price[branch, standard] * load[run, slot, standard]
    return score


@compiled
def pick(first_slot: Ints, candidates: Candidates, score: Floats, purse: Purse) -> Picks:
    """Raise the price of money until the work fits, then spend the rest on the best that fits."""
    picks = Picks(np.empty(candidates.length.shape, np.int64), np.empty(len(score)))
    for run in range(len(score)):
        count, spend, own, item = (
            candidates.length[run],
            candidates.spend[run],
            score[run],
            picks.item[run],
        )
        budget, least = purse.budget[run], purse.least_premium
        cap = np.inf if purse.saves_up else budget
        picks.premium[run] = low = least
        if cheapest(first_slot, count, spend, own, least, cap, item) <= budget:
            continue
        high = 1.0 + 2.0 * least
        while cheapest(first_slot, count, spend, own, high, cap, item) > budget:
            if high > _DEAREST_MONEY:
                break
            low, high = high, high * 4.0
        for _ in range(_HALVINGS):
            middle = (low + high) / 2.0
            if cheapest(first_slot, count, spend, own, middle, cap, item) > budget:
                low = middle
            else:
                high = middle
        left = budget - cheapest(first_slot, count, spend, own, high, cap, item)
        _spend_the_rest(first_slot, count, spend, own, least, left, item)
        picks.premium[run] = min(high, _DEAREST_MONEY)
    return picks


@lean
def cheapest(
    first_slot: Ints,
    count: Ints,
    spend: Floats,
    score: Floats,
    premium: float,
    cap: float,
    item: Ints,
) -> float:
    """Write each branch's best `item` among those that cost at most `cap`; return their spend."""
    total = 0.0
    for branch in range(len(count)):
        first = best = first_slot[branch]
        lowest = score[first] + premium * spend[first]
        for slot in range(first + 1, first + count[branch]):
            priced = score[slot] + premium * spend[slot]
            if priced < lowest and spend[slot] <= cap:
                best, lowest = slot, priced
        item[branch] = best - first
        total += spend[best]
    return total


@compiled
def _spend_the_rest(
    first_slot: Ints,
    count: Ints,
    spend: Floats,
    score: Floats,
    premium: float,
    left: float,
    item: Ints,
) -> None:
    """Branches take their best upgrade that fits, in order of its gain for the money."""
    merit, extra, upgrade = np.empty(len(count)), np.empty(len(count)), item.copy()
    for _ in range(_SWEEPS):
        for branch in range(len(count)):
            first = first_slot[branch]
            now, best = first + item[branch], 0.0
            extra[branch] = np.inf
            for slot in range(first, first + count[branch]):
                more = spend[slot] - spend[now]
                gain = score[now] - score[slot] - premium * more
                if 0.0 < more <= left and gain > best:
                    best, merit[branch] = gain, gain / more
                    extra[branch], upgrade[branch] = more, slot - first
        while True:
            chosen = -1
            for branch in range(len(count)):
                if extra[branch] <= left and (chosen < 0 or merit[branch] > merit[chosen]):
                    chosen = branch
            if chosen < 0:
                break
            left, item[chosen], extra[chosen] = left - extra[chosen], upgrade[chosen], np.inf


@compiled
def best_scores(
    first_slot: Ints, candidates: Candidates, score: Floats, premium: Floats, cap: Floats
) -> Floats:
    """`[run, branch]`: the least score, with each run's money at a given premium."""
    best, item = np.empty(candidates.length.shape), np.empty(candidates.length.shape[1], np.int64)
    for run in range(len(score)):
        spend = candidates.spend[run]
        cheapest(
            first_slot, candidates.length[run], spend, score[run], premium[run], cap[run], item
        )
        for branch in range(len(item)):
            slot = first_slot[branch] + item[branch]
            best[run, branch] = score[run, slot] + premium[run] * spend[slot]
    return best
