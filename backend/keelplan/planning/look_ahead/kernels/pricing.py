"""The lowest price of risk at which each branch keeps within its target, in one year."""

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.compiled import compiled, lean
from keelplan.planning.look_ahead.kernels.candidates import Candidates

GIVE = 0.1
"""Past its ceiling a price buys leave to miss the target: this much for each further ceiling.

Where money is too short for every target, the misses are so spread and not heaped on one branch.
"""
_LOWEST = 1e-10
_HALVINGS = 20


@compiled
def set_prices(
    first_slot: Ints,
    candidates: Candidates,
    premium: Floats,
    cap: Floats,
    target: Floats,
    ceiling: Floats,
    price: Floats,
) -> None:
    """Adjust `price[branch, standard]` in place, with each run's `premium` on money held fixed."""
    runs, standards = len(premium), price.shape[1]
    for branch in range(len(price)):
        first, slots = first_slot[branch], first_slot[branch + 1] - first_slot[branch]
        rest, load = np.empty((runs, slots)), np.empty((runs, slots))
        count = np.empty(runs, np.int64)
        sweeps = 1 if standards == 1 else 3
        for turn in range(sweeps * standards):
            standard = standards - 1 - turn % standards
            if target[branch, standard] >= 1.0:
                price[branch, standard] = 0.0
                continue
            for run in range(runs):
                count[run] = 0
                for slot in range(first, first + candidates.length[run, branch]):
                    spend = candidates.spend[run, slot]
                    if slot > first and spend > cap[run]:
                        continue
                    score = candidates.value[run, slot] + premium[run] * spend
                    for other in range(standards):
                        if other != standard:
                            score += price[branch, other] * candidates.load[run, slot, other]
                    rest[run, count[run]] = score
                    load[run, count[run]] = candidates.load[run, slot, standard]
                    count[run] += 1
            found = _least_price(
                rest, load, count, target[branch, standard], ceiling[branch, standard]
            )
            # The last sweep only raises, so that it cannot undo a standard already met.
            only_raise = sweeps > 1 and turn >= (sweeps - 1) * standards
            price[branch, standard] = max(found, price[branch, standard] * only_raise)


@compiled
def _least_price(rest: Floats, load: Floats, count: Ints, target: float, ceiling: float) -> float:
    """By bisection. A run that chooses alike at both ends of the bracket is not looked at again."""
    at_low, at_high, at_middle = np.empty(len(count)), np.empty(len(count)), np.empty(len(count))
    at_low[:], at_high[:] = 1.0, -1.0
    if _mean_load(rest, load, count, 0.0, at_low, at_high, at_low) <= target:
        return 0.0
    low, high = ceiling * _LOWEST, ceiling * (1.0 + 1.0 / GIVE)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        allowed = target + GIVE * max(middle / ceiling - 1.0, 0.0)
        if _mean_load(rest, load, count, middle, at_low, at_high, at_middle) <= allowed:
            high, at_high, at_middle = middle, at_middle, at_high
        else:
            low, at_low, at_middle = middle, at_middle, at_low
    return high


@lean
def _mean_load(
    rest: Floats,
    load: Floats,
    count: Ints,
    price: float,
    at_low: Floats,
    at_high: Floats,
    chosen: Floats,
) -> float:
    total = 0.0
    for run in range(len(count)):
        lowest, chosen[run] = np.inf, at_low[run]
        for item in range(count[run] if at_low[run] != at_high[run] else 0):
            score = rest[run, item] + price * load[run, item]
            if score < lowest:
                lowest, chosen[run] = score, load[run, item]
        total += chosen[run]
    return total / len(count)
