"""With a price on each year's money, facilities are independent: one pass back values all work."""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.compiled import compiled, lean


class Paths(NamedTuple):
    """All that can happen to one m2. Nodes are in order of year, and each range ends at the next.

    A node is a facility in the first year, and later a kind of facility in a cell. A move is an
    action that is allowed there, the least first, and an entry one way for its year to end.
    """

    first_node: Ints
    """`[year + 2]`. The last year's nodes are those of the horizon."""
    first_move: Ints
    """`[node + 1]`."""
    action: Ints
    """`[move]`."""
    cost: Floats
    """`[move]`, in its year's money."""
    first_entry: Ints
    """`[move + 1]`."""
    next_node: Ints
    """`[entry]`."""
    chance: Floats


@lean
def _expected(paths: Paths, move: int, value: Floats) -> float:
    total = 0.0
    for entry in range(paths.first_entry[move], paths.first_entry[move + 1]):
        total += paths.chance[np.uint64(entry)] * value[np.uint64(paths.next_node[entry])]
    return total


@compiled
def backward(paths: Paths, reward: Floats, bias: Floats, price: Floats) -> tuple[Floats, Ints]:
    """`[node]`: its `reward` and the most that can follow, net of cost; and the move that gets it.

    `bias[move]` is added to a move's worth, and bars it where it is minus infinity.
    """
    value, best = reward.copy(), np.zeros(len(reward), np.int32)
    for year in range(len(price) - 1, -1, -1):
        for node in range(paths.first_node[year], paths.first_node[year + 1]):
            most = -np.inf
            for move in range(paths.first_move[node], paths.first_move[node + 1]):
                worth = bias[move] - price[year] * paths.cost[move] + _expected(paths, move, value)
                if worth > most:
                    most, best[node] = worth, move
            value[node] += most
    return value, best


@compiled
def forward(paths: Paths, best: Ints, area_m2: Floats) -> Floats:
    """`[node]`: the area expected there, if each takes its `best` move."""
    area = np.zeros(len(best))
    area[: len(area_m2)] = area_m2
    for node in range(paths.first_node[-2]):
        if area[node]:
            for entry in range(paths.first_entry[best[node]], paths.first_entry[best[node] + 1]):
                area[paths.next_node[entry]] += area[node] * paths.chance[entry]
    return area


@compiled
def spend_ahead(paths: Paths, best: Ints, cost: Floats, first: Ints, out: Floats) -> None:
    """From `out[first[node]]`: what is expected to be spent by the end of each coming year."""
    for node in range(paths.first_node[-2] - 1, -1, -1):
        move, own = best[node], out[first[node] : first[node + 1]]
        own[:] = cost[move]
        for entry in range(paths.first_entry[move], paths.first_entry[move + 1]):
            chance, later = paths.chance[entry], first[paths.next_node[entry]]
            for ahead in range(1, len(own)):
                own[ahead] += chance * out[later + ahead - 1]


@compiled
def wait_a_year(
    paths: Paths, reward: Floats, bias: Floats, price: Floats, among: Flags, later: Floats
) -> Floats:
    """`later[part, node]` seen from a year before, by the best move. Its first part is a value."""
    now = np.zeros(later.shape)
    now[0] = reward
    for year in range(len(price)):
        for node in range(paths.first_node[year], paths.first_node[year + 1]):
            if not among[node]:
                continue
            most, best = -np.inf, paths.first_move[node]
            for move in range(paths.first_move[node], paths.first_move[node + 1]):
                worth = bias[move] - price[year] * paths.cost[move]
                worth += _expected(paths, move, later[0])
                if worth > most:
                    most, best = worth, move
            now[0, node] += most
            for part in range(1, len(later)):
                now[part, node] = _expected(paths, best, later[part])
    return now


@compiled
def worths(
    paths: Paths, value: Floats, bias: Floats, level: Floats, node: Ints, actions: int
) -> Floats:
    """`[run, facility, action]`: what follows it, before its cost; minus infinity if not allowed.

    `value` is `[level, node]`, and a run's `level` may lie between two.
    """
    worth = np.full((node.shape[0], node.shape[1], actions), -np.inf)
    for run in range(len(node)):
        lower = int(level[run])
        upper, over = min(lower + 1, len(value) - 1), level[run] - lower
        below, above = value[lower], value[upper]
        for facility in range(node.shape[1]):
            own = node[run, facility]
            for move in range(paths.first_move[own], paths.first_move[own + 1]):
                total = _expected(paths, move, below)
                if over:
                    total += over * (_expected(paths, move, above) - total)
                worth[run, facility, paths.action[move]] = total + bias[move]
    return worth


@compiled
def gains(paths: Paths, value: Floats, node: Ints, action: Ints, area_m2: Floats) -> Floats:
    """`[run]`: what `action[run, facility]` adds to the `value` of the least moves."""
    gain = np.zeros(len(node))
    for run in range(len(node)):
        for facility in range(node.shape[1]):
            least = paths.first_move[node[run, facility]]
            for move in range(least + 1, paths.first_move[node[run, facility] + 1]):
                if paths.action[move] == action[run, facility]:
                    more = _expected(paths, move, value) - _expected(paths, least, value)
                    gain[run] += more * area_m2[facility]
    return gain
