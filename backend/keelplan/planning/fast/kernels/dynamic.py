"""The dynamic program over cells: back for the best policy, and forward for its course.

All is for one m2 of a branch, and years count from the decision's.
"""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.compiled import compiled, lean


class Moves(NamedTuple):
    """Each pair of a cell and an action that is ever allowed in it, in order of cell."""

    first: Ints
    """`[cell + 1]`: a cell's moves run up to the next cell's first."""
    cost_per_m2: Floats
    closes: Floats
    next_cell: Ints
    """`[move, drops]`."""
    chance: Floats
    allowed: Flags
    """`[year, move]`."""
    state: Ints
    """`[cell]`."""
    end_charge_per_m2: Floats


class Opening(NamedTuple):
    """The decision year: each item takes one of its options, or in a mix a share of each."""

    first: Ints
    """`[item + 1]`: an item's options run up to the next item's first."""
    spend: Floats
    """`[option]`."""
    cell: Ints
    """`[option, entry]`: where it ends the year."""
    share: Floats
    """`[option, entry]`, of the branch."""


class Terrain(NamedTuple):
    """What a branch's policies range over."""

    year: int
    price_level: Floats
    """`[year]`."""
    closure_per_m2: float
    reached: Ints
    """`[year, place]`: the cells in which a year may end."""
    reached_count: Ints
    limited_state: Ints
    """`[standard]`."""
    limit: Floats
    penalty: Floats
    row_scale: Floats
    """`[standard]`: brings each row of the master to about 1."""


@compiled
def reachable(moves: Moves, year: int, opening: Opening) -> tuple[Ints, Ints]:
    years, cells = len(moves.allowed) - year, len(moves.state)
    seen = np.zeros((years, cells), np.bool_)
    for option in range(len(opening.cell)):
        for entry in range(opening.cell.shape[1]):
            seen[0, opening.cell[option, entry]] = True
    reached, count = np.zeros((years, cells), np.int64), np.zeros(years, np.int64)
    for ahead in range(years):
        for cell in range(cells):
            if not seen[ahead, cell]:
                continue
            reached[ahead, count[ahead]] = cell
            count[ahead] += 1
            for move in range(moves.first[cell], moves.first[cell + 1]):
                if ahead + 1 < years and moves.allowed[year + ahead + 1, move]:
                    for drops in range(3):
                        seen[ahead + 1, moves.next_cell[move, drops]] = True
    return reached, count


@compiled
def backward(
    moves: Moves, terrain: Terrain, price: Floats, state_price: Floats, value: Floats, best: Ints
) -> None:
    """Fill `[year, cell]` with the `value` of ending a year there, and the `best` move next.

    `price[year]` is paid for each unit of money, and `state_price[year, state]` for each m2.
    """
    first, next_cell, chance, state = moves.first, moves.next_cell, moves.chance, moves.state
    last = len(price) - 1
    for place in range(terrain.reached_count[last]):
        cell = terrain.reached[last, place]
        value[last, cell] = moves.end_charge_per_m2[cell] + state_price[last, state[cell]]
    for year in range(last - 1, -1, -1):
        unit = price[year + 1] * terrain.price_level[year + 1]
        later, allowed = value[year + 1], moves.allowed[terrain.year + year + 1]
        for place in range(terrain.reached_count[year]):
            cell = terrain.reached[year, place]
            least, chosen = np.inf, 0
            for signed in range(first[cell], first[cell + 1]):
                move = np.uint64(signed)  # spares the test for a negative index
                total = (
                    (moves.cost_per_m2[move] + terrain.closure_per_m2 * moves.closes[move]) * unit
                    + chance[move, 0] * later[next_cell[move, 0]]
                    + chance[move, 1] * later[next_cell[move, 1]]
                    + chance[move, 2] * later[next_cell[move, 2]]
                )
                if allowed[move] and total < least:
                    least, chosen = total, signed
            value[year, cell] = least + state_price[year, state[cell]]
            best[year, cell] = chosen


@lean
def take_opening(
    opening: Opening, price: float, value: Floats, share: Floats
) -> tuple[float, float]:
    """Take each item's best option, adding to `share[cell]`. Gives the value and the spend."""
    total = spend = 0.0
    for item in range(len(opening.first) - 1):
        least, chosen = np.inf, 0
        for option in range(opening.first[item], opening.first[item + 1]):
            worth = price * opening.spend[option]
            for entry in range(opening.cell.shape[1]):
                worth += opening.share[option, entry] * value[opening.cell[option, entry]]
            if worth < least:
                least, chosen = worth, option
        total += least
        spend += opening.spend[chosen]
        for entry in range(opening.cell.shape[1]):
            share[opening.cell[chosen, entry]] += opening.share[chosen, entry]
    return total, spend


@lean
def forward(moves: Moves, terrain: Terrain, best: Ints, share: Floats, course: Floats) -> None:
    """Follow a policy from `share[0]`, which is left empty, and note its course."""
    years, spend, charge = len(course), course.shape[1] - 2, course.shape[1] - 1
    for year in range(years):
        now, later = share[year % 2], share[1 - year % 2]
        paid = 0.0
        for place in range(terrain.reached_count[year]):
            cell = terrain.reached[year, place]
            here, now[cell] = now[cell], 0.0
            if here == 0:
                continue
            course[year, moves.state[cell]] += here
            if year == years - 1:
                course[year, charge] += here * moves.end_charge_per_m2[cell]
                continue
            move = np.uint64(best[year, cell])
            paid += here * (moves.cost_per_m2[move] + terrain.closure_per_m2 * moves.closes[move])
            for drops in range(3):
                later[moves.next_cell[move, drops]] += here * moves.chance[move, drops]
        if year < years - 1:
            course[year + 1, spend] = paid * terrain.price_level[year + 1]
