"""A branch's possible work as a queue of steps, the most benefit for the money first."""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.compiled import lean
from keelplan.planning.look_ahead.kernels.inputs import Layout, Year

_FREE = 1e-12


class Queue(NamedTuple):
    """`[step]`: a step moves one facility to its next dearer action that is worth having."""

    place: Ints
    action: Ints
    merit: Floats
    open_step: Ints
    """The steps that a base of work leaves open, in order."""
    undo: Ints
    """`[open step]`: the action that it replaced."""
    risk: Floats
    """`[action]`, and `burden` too: room to work in."""
    burden: Floats


def queue_for(layout: Layout) -> Queue:
    actions = len(layout.grouped)
    size = len(layout.weight) * actions
    place, action, open_step, undo = np.empty((4, size), dtype=np.int64)
    return Queue(place, action, np.empty(size), open_step, undo, *np.empty((2, actions)))


@lean
def fill_queue(
    layout: Layout,
    year: Year,
    strain: Floats,
    branch: int,
    row: Ints,
    least: Ints,
    barred: Flags,
    queue: Queue,
) -> int:
    """Queue each facility's steps along the convex hull of its cost and burden; count them.

    `strain[place, state]` is a rough price per m2 of ending the year there. It only sets the order.
    The safest action always ends a facility's steps, so any reachable target is a candidate.
    """
    allowed, cost, ends, later = year.allowed, year.cost_per_m2, year.ends, year.later_per_m2
    kind, risk, burden = layout.kind[branch], queue.risk, queue.burden
    steps = 0
    for place in range(layout.first_place[branch], layout.first_place[branch + 1]):
        r, now = row[place], least[place]
        for a in range(len(barred)):
            risk[a] = burden[a] = np.inf
            if a == now or (allowed[r, a] and not barred[a]):
                risk[a] = 0.0
                for state in range(ends.shape[3]):
                    risk[a] += strain[place, state] * ends[r, a, 0, state]
                burden[a] = risk[a] + later[kind, r, a]
        ceiling = np.inf
        while True:
            best, merit, safest = now, 0.0, now
            for a in range(len(barred)):
                if risk[a] < risk[safest] - _FREE or (
                    risk[a] <= risk[safest] + _FREE and cost[r, a] < cost[r, safest]
                ):
                    safest = a
                if burden[a] < burden[now] - _FREE:
                    gain = (burden[now] - burden[a]) / max(cost[r, a] - cost[r, now], _FREE)
                    if gain > merit:
                        best, merit = a, gain
            last = best == now
            if last and risk[safest] >= risk[now] - _FREE:
                break
            if last:
                best, merit = safest, -cost[r, safest] / (risk[now] - risk[safest])
            ceiling = min(merit, ceiling)
            steps = _insert(queue, steps, place, best, ceiling)
            now = best
            if last:
                break
    return steps


@lean
def _insert(queue: Queue, steps: int, place: int, action: int, merit: float) -> int:
    places, actions, merits = queue.place, queue.action, queue.merit
    at = steps
    while at and merits[at - 1] < merit:
        places[at], actions[at], merits[at] = places[at - 1], actions[at - 1], merits[at - 1]
        at -= 1
    places[at], actions[at], merits[at] = place, action, merit
    return steps + 1


@lean
def open_steps(layout: Layout, queue: Queue, steps: int, action: Ints) -> int:
    """List and count the steps of the facilities that `action` gives no grouped work."""
    count = 0
    for step in range(steps):
        if not layout.grouped[action[queue.place[step]]]:
            queue.open_step[count] = step
            count += 1
    return count


@lean
def move(queue: Queue, action: Ints, taken: int, wanted: int) -> None:
    """Take open steps, or take them back, until `action` has the first `wanted`."""
    for number in range(taken, wanted):
        step = queue.open_step[number]
        queue.undo[number] = action[queue.place[step]]
        action[queue.place[step]] = queue.action[step]
    for number in range(taken - 1, wanted - 1, -1):
        action[queue.place[queue.open_step[number]]] = queue.undo[number]
