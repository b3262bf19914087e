"""One branch's choice of actions: a multiple-choice knapsack against the largest of some cuts.

    minimise  max over cuts of (sum of values)  +  sum over loads of penalty * excess

The linear relaxation gives prices on the loads. Those prices, and multiples of them, each give a
bound that is a plain sum over items, and a beam search keeps the partial choices whose largest
bound is least. It is exact once the beam is wide enough to drop nothing.
"""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.compiled import inlined, inner, lean, plain_int
from keelplan.planning.fast.kernels.beam import search
from keelplan.planning.fast.kernels.simplex import Master, add_column, new_master, optimise, start

_PRICE_MULTIPLES = (0.0, 0.5, 0.8, 1.25, 2.0, 6.0)
_ROUNDS_PER_ROW = 12


class Knapsack(NamedTuple):
    value: Floats
    """`[cut, item, option]`."""
    load: Floats
    """`[load, item, option]`."""
    limit: Floats
    """`[load]`."""
    penalty: Floats


@inlined
def solve_knapsack(
    knapsack: Knapsack, usable: Flags, width: int, cutoff: float, tolerance: float, choice: Ints
) -> tuple[float, float]:
    """The best value below `cutoff`, with its `choice[item]`, and a bound on every choice.

    Where nothing beats the cutoff, that is the value and `choice` is left as it was.
    """
    cuts, loads = len(knapsack.value), len(knapsack.limit)
    weight, bound = _relaxation(knapsack, usable, cutoff, tolerance)
    if bound >= cutoff - tolerance:
        return cutoff, bound
    regret, floor = _regrets(knapsack, usable, _bounding_weights(weight, cuts, loads))
    best, narrow = cutoff, min(width, 2)
    while True:
        best, dropped = search(
            regret, floor, usable, knapsack.penalty, cuts, narrow, best, tolerance, choice
        )
        bound = max(bound, min(best, dropped))
        if narrow == width or bound >= best - tolerance:
            return best, bound
        narrow = min(width, narrow * 16)


@lean
def _totals(knapsack: Knapsack, usable: Flags, weight: Floats, totals: Floats) -> float:
    """Sum each item's best option under `weight[cut + load]` into `totals`; give the bound."""
    value, load, cuts = knapsack.value, knapsack.load, len(knapsack.value)
    totals[:] = 0.0
    for item in range(len(usable)):
        least, chosen = np.inf, 0
        for option in range(usable.shape[1]):
            if usable[item, option]:
                worth = 0.0
                for cut in range(cuts):
                    worth += weight[cut] * value[cut, item, option]
                for row in range(len(load)):
                    worth += weight[cuts + row] * load[row, item, option]
                if worth < least:
                    least, chosen = worth, option
        for cut in range(cuts):
            totals[cut] += value[cut, item, chosen]
        for row in range(len(load)):
            totals[cuts + row] += load[row, item, chosen]
    bound = 0.0
    for row in range(len(weight)):
        bound += weight[row] * (totals[row] - (knapsack.limit[row - cuts] if row >= cuts else 0.0))
    return bound


@inner
def _relaxation(
    knapsack: Knapsack, usable: Flags, cutoff: float, tolerance: float
) -> tuple[Floats, float]:
    """The best weights on cuts and loads, and their bound.

    The master minimises the first cut, plus a variable for how far any other exceeds it.
    """
    cuts, rows = len(knapsack.value), len(knapsack.value) + len(knapsack.limit)
    weight, best, totals = np.zeros(rows), np.zeros(rows), np.empty(rows)
    weight[0] = best[0] = 1.0
    bound = _totals(knapsack, usable, weight, totals)
    scale, limit, excess_cost = np.empty(rows), np.zeros(rows), np.empty(rows)
    size = tolerance
    for cut in range(cuts):
        size = max(size, abs(totals[cut]))
    for row in range(rows):
        if row < cuts:
            scale[row], excess_cost[row] = 1 / size, 2 * size
        else:
            scale[row] = 1 / max(knapsack.limit[row - cuts], 1e-3)
            limit[row] = knapsack.limit[row - cuts] * scale[row]
            excess_cost[row] = knapsack.penalty[row - cuts] / scale[row]
    master = new_master(limit, excess_cost, plain_int(1), _ROUNDS_PER_ROW * rows + 1)
    for count in range(_ROUNDS_PER_ROW * rows):
        first_cut = totals[0]
        for row in range(rows):
            totals[row] = (totals[row] - (first_cut if row < cuts else 0.0)) * scale[row]
        add_column(master, plain_int(0), totals, first_cut)
        if count == 0:
            start(master)
            for row in range(rows):
                totals[row] = -1.0 if row < cuts else 0.0
            add_column(master, plain_int(-1), totals, size)
        if optimise(master, 0.01 * tolerance) - bound <= 0.1 * tolerance or bound >= cutoff:
            break
        _weights_of(master, knapsack, scale, weight)
        found = _totals(knapsack, usable, weight, totals)
        if found > bound:
            bound, best = found, weight.copy()
    return best, bound


@lean
def _weights_of(master: Master, knapsack: Knapsack, scale: Floats, weight: Floats) -> None:
    cuts, others = len(knapsack.value), 0.0
    for row in range(1, len(weight)):
        most = 1.0 - others if row < cuts else knapsack.penalty[row - cuts]
        weight[row] = max(min(-master.dual[row] * scale[row], most), 0.0)
        others += weight[row] * (row < cuts)
    weight[0] = 1.0 - others


@inner
def _bounding_weights(best: Floats, cuts: int, loads: int) -> Floats:
    """`[bound, cut + load]`: each cut alone, each load alone, `best`, and variations on it."""
    rows = cuts + loads
    weights = np.zeros((rows + 1 + cuts + loads * len(_PRICE_MULTIPLES), rows))
    for row in range(rows):
        weights[row, row] = 1.0
        for bound in range(rows, len(weights)):
            weights[bound, row] = best[row]
    count = rows + 1
    for cut in range(cuts if cuts > 1 else 0):
        for other in range(cuts):
            weights[count, other] = 1.0 * (other == cut)
        count += 1
    for row in range(cuts, rows):
        for multiple in _PRICE_MULTIPLES:
            if best[row] > 0:
                weights[count, row] *= multiple
                count += 1
    return weights[:count]


@inner
def _regrets(knapsack: Knapsack, usable: Flags, weights: Floats) -> tuple[Floats, Floats]:
    """Each bound's `floor`, and `[item, option, bound]`: what taking an option adds to it."""
    cuts, bounds = len(knapsack.value), len(weights)
    items, options = usable.shape
    regret, floor, least = np.zeros((items, options, bounds)), np.zeros(bounds), np.empty(bounds)
    by_row = np.empty((weights.shape[1], bounds))
    for bound in range(bounds):
        for row in range(len(by_row)):
            by_row[row, bound] = weights[bound, row]
            if row >= cuts:
                # Beyond the penalty a price would bound nothing. Loads alone are not prices.
                if bound >= len(by_row):
                    by_row[row, bound] = min(by_row[row, bound], knapsack.penalty[row - cuts])
                floor[bound] -= by_row[row, bound] * knapsack.limit[row - cuts]
    for item in range(items):
        least[:] = np.inf
        for option in range(options):
            if not usable[item, option]:
                continue
            for row in range(len(by_row)):
                if row < cuts:
                    amount = knapsack.value[row, item, option]
                else:
                    amount = knapsack.load[row - cuts, item, option]
                for bound in range(bounds):
                    regret[item, option, bound] += by_row[row, bound] * amount
            for bound in range(bounds):
                least[bound] = min(least[bound], regret[item, option, bound])
        for bound in range(bounds):
            floor[bound] += least[bound]
            for option in range(options):
                regret[item, option, bound] -= least[bound]
    return regret, floor
