"""A dense simplex for the tiny master programs of column generation.

A master mixes columns, one unit from each block, under soft rows: `mix <= limit + excess`. It is
solved again after each new column, millions of times a plan, and a call to a library would cost
a hundred times the pivots. Nothing rests on its accuracy: any prices give a valid bound, and
every mix is costed afresh.
"""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.compiled import compiled, inner, lean

_PIVOTS_BETWEEN_INVERSIONS = 150
_SMALLEST_PIVOT = 1e-9
_FEASIBILITY = 1e-11


class Master(NamedTuple):
    column: Floats
    """`[column, soft rows + blocks]`: each row's slack, each row's excess, then the pool."""
    cost: Floats
    limit: Floats
    basis: Ints
    """`[row]`: the column that is basic in it."""
    inverse: Floats
    level: Floats
    """`[row]`: how much of its basic column is mixed."""
    dual: Floats
    """`[row]`. A soft row's price is minus this."""
    tally: Ints
    """Soft rows, columns in use, and pivots since the basis was last inverted."""


@compiled
def new_master(limit: Floats, excess_cost: Floats, blocks: int, pool: int) -> Master:
    soft = len(limit)
    rows = soft + blocks
    column, cost = np.zeros((2 * soft + pool, rows)), np.zeros(2 * soft + pool)
    limits, count = np.ones(rows), np.zeros(3, np.int64)
    for row in range(soft):
        column[row, row], column[soft + row, row] = 1.0, -1.0
        cost[soft + row], limits[row] = excess_cost[row], limit[row]
    count[0], count[1] = soft, 2 * soft
    basis, inverse = np.zeros(rows, np.int64), np.zeros((rows, rows))
    return Master(column, cost, limits, basis, inverse, np.zeros(rows), np.zeros(rows), count)


@compiled
def add_column(master: Master, block: int, entries: Floats, cost: float) -> int:
    """Put a column in the pool, in place of the least promising if it is full; give its number."""
    soft, slot = master.tally[0], master.tally[1]
    if slot < len(master.cost):
        master.tally[1] += 1
    else:
        slot = _least_promising(master)
    for row in range(len(master.limit)):
        master.column[slot, row] = entries[row] if row < soft else (row - soft == block) * 1.0
    master.cost[slot] = cost
    return int(slot)


@compiled
def start(master: Master) -> None:
    """Take the first columns of the pool, one for each block in order, as the mix."""
    soft, rows = master.tally[0], len(master.limit)
    for row in range(rows):
        room = master.limit[row]
        for block in range(rows - soft):
            room -= master.column[2 * soft + block, row]
        master.basis[row] = row if row < soft and room >= 0 else soft + row
    _invert(master)


@compiled
def optimise(master: Master, tolerance: float) -> float:
    """Pivot until no column in the pool gains more than `tolerance`. Gives the mix's cost."""
    rows = len(master.limit)
    direction = np.empty(2 * rows)  # the second half holds the pivot row
    _update_duals(master)
    for _ in range(20 * rows):
        entering, gain = _most_promising(master)
        if gain <= tolerance or not _pivot(master, entering, gain, direction):
            break
        if master.tally[2] >= _PIVOTS_BETWEEN_INVERSIONS:
            _invert(master)
            _update_duals(master)
    total = 0.0
    for row in range(rows):
        total += master.cost[master.basis[row]] * master.level[row]
    return total


@lean
def reduced_cost(master: Master, number: int) -> float:
    cost = master.cost[number]
    for row in range(len(master.dual)):
        cost -= master.dual[row] * master.column[number, row]
    return float(cost)


@lean
def _update_duals(master: Master) -> None:
    dual, inverse = master.dual, master.inverse
    dual[:] = 0.0
    for row in range(len(dual)):
        cost = master.cost[master.basis[row]]
        if cost != 0:
            for other in range(len(dual)):
                dual[other] += cost * inverse[row, other]


@lean
def _most_promising(master: Master) -> tuple[int, float]:
    soft, dual, column, cost = master.tally[0], master.dual, master.column, master.cost
    best, most = 0, 0.0
    for number in range(master.tally[1]):
        if number < soft:
            gain = dual[number]
        elif number < 2 * soft:
            gain = -dual[number - soft] - cost[number]
        else:
            gain = -cost[number]
            for row in range(len(dual)):
                gain += dual[row] * column[number, row]
        if gain > most and not _is_basic(master.basis, number):
            best, most = number, gain
    return best, most


@lean
def _is_basic(basis: Ints, number: int) -> bool:
    found = False
    for row in range(len(basis)):
        found |= basis[row] == number
    return found


@lean
def _least_promising(master: Master) -> int:
    """The first column of each block is kept, so that the mix can always start again."""
    worst, highest = -1, -np.inf
    for number in range(master.tally[0] + len(master.limit), master.tally[1]):
        cost = reduced_cost(master, number)
        if (worst < 0 or cost > highest) and not _is_basic(master.basis, number):
            worst, highest = number, cost
    return worst


@lean
def _pivot(master: Master, entering: int, gain: float, direction: Floats) -> bool:
    inverse, level, column = master.inverse, master.level, master.column
    rows = len(level)
    for row in range(rows):
        along = 0.0
        for other in range(rows):
            along += inverse[row, other] * column[entering, other]
        direction[row] = along
    leaving = _leaving_row(level, direction)
    if leaving < 0:
        return False
    step = max(level[leaving], 0.0) / direction[leaving]
    pivot_row = direction[rows:]
    for other in range(rows):
        pivot_row[other] = inverse[leaving, other] / direction[leaving]
        master.dual[other] -= gain * pivot_row[other]
    direction[leaving] -= 1.0
    for row in range(rows):
        factor = direction[row]
        level[row] -= step * factor
        for other in range(rows):
            inverse[row, other] -= factor * pivot_row[other]
    for other in range(rows):
        inverse[leaving, other] = pivot_row[other]
    level[leaving] = step
    master.basis[leaving] = entering
    master.tally[2] += 1
    return True


@lean
def _leaving_row(level: Floats, direction: Floats) -> int:
    """Harris's ratio test: of the rows that almost tie, the one with the largest pivot."""
    furthest = np.inf
    for row in range(len(level)):
        if direction[row] > _SMALLEST_PIVOT:
            furthest = min(furthest, (max(level[row], 0.0) + _FEASIBILITY) / direction[row])
    leaving, largest = -1, _SMALLEST_PIVOT
    for row in range(len(level)):
        if direction[row] > largest and level[row] <= furthest * direction[row]:
            leaving, largest = row, direction[row]
    return leaving


@inner
def _invert(master: Master) -> None:
    """Gauss-Jordan with partial pivoting, to shed the rounding that updates gather."""
    rows = len(master.limit)
    work = np.zeros((rows, 2 * rows))
    for row in range(rows):
        work[row, rows + row] = 1.0
        for place in range(rows):
            work[row, place] = master.column[master.basis[place], row]
    master.tally[2] = 0
    pivot_row = np.empty(2 * rows)
    for place in range(rows):
        best = place
        for row in range(place, rows):
            if abs(work[row, place]) > abs(work[best, place]):
                best = row
        pivot = work[best, place]
        if abs(pivot) < 1e-14:
            return
        for other in range(2 * rows):
            pivot_row[other] = work[best, other] / pivot
            work[best, other] = work[place, other]
            work[place, other] = pivot_row[other]
        for row in range(rows):
            factor = work[row, place]
            if row != place and factor != 0:
                for other in range(2 * rows):
                    work[row, other] -= factor * pivot_row[other]
    for row in range(rows):
        master.level[row] = 0.0
        for other in range(rows):
            master.inverse[row, other] = work[row, rows + other]
            master.level[row] += work[row, rows + other] * master.limit[other]
