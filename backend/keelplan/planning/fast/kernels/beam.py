"""Beam search over a knapsack's items, guided by bounds that are sums over them.

The bounds come in a fixed order: each cut alone, each load less its limit, then priced mixes of
the two, the relaxation's own first. Once every item is chosen the first two kinds are exact.
"""

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.compiled import inner, lean, plain_int


@inner
def search(
    regret: Floats,
    floor: Floats,
    usable: Flags,
    penalty: Floats,
    cuts: int,
    width: int,
    cutoff: float,
    tolerance: float,
    choice: Ints,
) -> tuple[float, float]:
    """The best value found below `cutoff`, with its `choice`, and the least bound passed over."""
    items, options, bounds = regret.shape
    live, order, dropped = _open_items(regret, floor, usable, penalty, cuts, cutoff - tolerance)
    beam, grown = np.empty((width, bounds)), np.empty((width, bounds))
    for bound in range(bounds):
        beam[0, bound] = floor[bound]
    step_taken = np.empty((items, width), np.int32)
    scores, steps = np.empty(width), np.empty(width, np.int32)
    size = 1
    for depth in range(items):
        item, count = order[depth], plain_int(0)
        for parent in range(size):
            for option in range(options):
                if not live[item, option]:
                    continue
                score = _score(beam, parent, regret, item, option, penalty, cuts)
                if score < cutoff - tolerance:
                    count, score = _offer(scores, steps, count, score, parent * options + option)
                dropped = min(dropped, score)
        if count == 0:
            return cutoff, dropped
        size = _grow(beam, regret, item, scores, steps, count, grown, step_taken[depth])
        beam, grown = grown, beam
    place = 0
    for depth in range(items - 1, -1, -1):
        place, choice[order[depth]] = divmod(step_taken[depth, place], options)
    return scores[0], dropped


@lean
def _score(
    beam: Floats, parent: int, regret: Floats, item: int, option: int, penalty: Floats, cuts: int
) -> float:
    score, priced = -np.inf, cuts + len(penalty)
    for bound in range(cuts):
        score = max(score, beam[parent, bound] + regret[item, option, bound])
    for bound in range(cuts, priced):
        score += penalty[bound - cuts] * max(beam[parent, bound] + regret[item, option, bound], 0.0)
    for bound in range(priced, beam.shape[1]):
        score = max(score, beam[parent, bound] + regret[item, option, bound])
    return score


@inner
def _open_items(
    regret: Floats, floor: Floats, usable: Flags, penalty: Floats, cuts: int, cutoff: float
) -> tuple[Flags, Ints, float]:
    """The options that could beat `cutoff`, and the items in order: settled, then largest first."""
    items, options, bounds = regret.shape
    live, root, dropped = np.zeros((items, options), np.bool_), floor.reshape(1, -1), np.inf
    sizes, order = np.empty(items), np.empty(items, np.int32)
    count = plain_int(0)
    for item in range(items):
        size, open_options = 0.0, 0
        for option in range(options):
            if not usable[item, option]:
                continue
            score = _score(root, plain_int(0), regret, item, option, penalty, cuts)
            if score >= cutoff:
                dropped = min(dropped, score)
                continue
            live[item, option] = True
            open_options += 1
            size = max(size, regret[item, option, 0] + regret[item, option, bounds - 1])
        count, _ = _offer(sizes, order, count, -size if open_options > 1 else -np.inf, item)
    _sort(sizes, order, count)
    return live, order, dropped


@lean
def _grow(
    beam: Floats,
    regret: Floats,
    item: int,
    scores: Floats,
    steps: Ints,
    count: int,
    grown: Floats,
    step_taken: Ints,
) -> int:
    """Carry out the kept steps, best first. Twins, from facilities that are alike, count once."""
    _sort(scores, steps, count)
    size = 0
    for place in range(count):
        parent, option = divmod(steps[place], regret.shape[1])
        for bound in range(beam.shape[1]):
            grown[size, bound] = beam[parent, bound] + regret[item, option, bound]
        twin = size > 0
        for bound in range(beam.shape[1]):
            if not twin:
                break
            twin = abs(grown[size, bound] - grown[size - 1, bound]) <= 1e-13 * abs(
                grown[size, bound]
            )
        if not twin:
            step_taken[size] = steps[place]
            size += 1
    return size


@lean
def _offer(keys: Floats, labels: Ints, count: int, key: float, label: int) -> tuple[int, float]:
    """Keep the least keys in a max-heap. Gives its new size, and the key left out, if any."""
    if count == len(keys):
        if key >= keys[0]:
            return count, key
        left_out = keys[0]
        _sink(keys, labels, count, key, label)
        return count, left_out
    place = count
    while place > 0 and keys[(place - 1) // 2] < key:
        keys[place], labels[place] = keys[(place - 1) // 2], labels[(place - 1) // 2]
        place = (place - 1) // 2
    keys[place], labels[place] = key, label
    return count + 1, np.inf


@lean
def _sink(keys: Floats, labels: Ints, count: int, key: float, label: int) -> None:
    """Put an entry in place of the heap's top."""
    place = 0
    while 2 * place + 1 < count:
        child = 2 * place + 1
        child += child + 1 < count and keys[child + 1] > keys[child]
        if keys[child] <= key:
            break
        keys[place], labels[place] = keys[child], labels[child]
        place = child
    keys[place], labels[place] = key, label


@lean
def _sort(keys: Floats, labels: Ints, count: int) -> None:
    """Turn the heap into rising order."""
    for end in range(count - 1, 0, -1):
        key, label = keys[end], plain_int(labels[end])
        keys[end], labels[end] = keys[0], labels[0]
        _sink(keys, labels, end, key, label)
