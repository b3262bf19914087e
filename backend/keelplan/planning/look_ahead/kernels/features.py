"""A few numbers that say where a year's work leaves a branch. Its value is linear in them.

In order: the fixed ones below; the expected share of each state; then for each part its area, its
later cost, and its chance of breach at each look ahead.
"""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.compiled import compiled, lean
from keelplan.planning.look_ahead.kernels.breach import Odds, breach_chance, note
from keelplan.planning.look_ahead.kernels.inputs import Layout, Year

DOUBT, EXCESS, SHARE = 0, 1, 2
"""The variance of a breach; the expected share beyond the limits; the first state's share."""
AREA, LATER, BREACH = 0, 1, 2
"""Within a part. The first part is the whole branch, so its area is the constant 1."""
_ALL = 1 - 1e-9


class Scratch(NamedTuple):
    odds: Odds
    noted: Ints
    """`[place]`: the row and action that `odds` holds."""
    counted: Floats


def first_part(state_count: int) -> int:
    return SHARE + state_count


def feature_count(layout: Layout, year: Year) -> int:
    return int(first_part(year.ends.shape[3]) + layout.parts * (BREACH + year.ends.shape[2]))


def scratch_for(layout: Layout, year: Year) -> Scratch:
    places, (aheads, states) = len(layout.weight), year.ends.shape[2:]
    by_state = np.zeros((3, aheads, states, places))
    return Scratch(
        Odds(np.zeros((aheads, places)), *by_state), np.full(places, -1), np.ones(places)
    )


@lean
def describe(
    layout: Layout, year: Year, branch: int, row: Ints, action: Ints, scratch: Scratch, out: Floats
) -> None:
    """Write one branch's features to `out`. `row` and `action` are by place."""
    ends, later = year.ends, year.later_per_m2[layout.kind[branch]]
    actions, aheads, states = ends.shape[1], ends.shape[2], ends.shape[3]
    first, end = layout.first_place[branch], layout.first_place[branch + 1]
    row, action, weight = row[first:end], action[first:end], layout.weight[first:end]
    noted, counted, limit = (
        scratch.noted[first:end],
        scratch.counted[first:end],
        layout.limit[branch],
    )
    whole, width, lightest = SHARE + states, BREACH + aheads, 1.0
    per_scale = layout.area_m2[branch] / layout.scale[branch]
    for feature in range(len(out)):
        out[feature] = 0.0
    for f in range(len(row)):
        r, a = np.uint64(row[f]), np.uint64(action[f])
        if noted[f] != row[f] * actions + action[f]:
            noted[f] = row[f] * actions + action[f]
            note(scratch.odds, first + f, weight[f], ends[r, a], limit)
        for state in range(states):
            out[SHARE + state] += weight[f] * ends[r, a, 0, state]
        at = whole + width * (1 + year.surface_after[r, a]) if layout.parts > 1 else whole
        out[at + AREA] += weight[f]
        out[at + LATER] += weight[f] * later[r, a] * per_scale
        counted[f], lightest = 1.0, min(lightest, weight[f])
    for part in range(layout.parts):
        at = whole + part * width
        if part:
            out[whole + LATER] += out[at + LATER]
        if part and 0.0 < out[at + AREA] < _ALL:
            for f in range(len(row)):
                counted[f] = year.surface_after[row[f], action[f]] == part - 1
        for ahead in range(BREACH, width):
            if part and out[at + AREA] >= _ALL:
                out[at + ahead] = out[whole + ahead]
            elif part == 0 or out[at + AREA]:
                out[at + ahead] = breach_chance(
                    scratch.odds, ahead - BREACH, first, counted, lightest, limit
                )
    out[whole + AREA] = 1.0
    out[DOUBT] = out[whole + BREACH] * (1.0 - out[whole + BREACH])
    for state in range(states):
        out[EXCESS] += max(out[SHARE + state] - limit[state], 0.0)


def describe_all(layout: Layout, year: Year, row: Ints, action: Ints) -> Floats:
    """`[run, branch, feature]`, from `row` and `action` as `[run, place]`."""
    out = np.empty((len(row), len(layout.scale), feature_count(layout, year)))
    _describe_all(layout, year, row, action, scratch_for(layout, year), out)
    return out


@compiled
def _describe_all(
    layout: Layout, year: Year, row: Ints, action: Ints, scratch: Scratch, out: Floats
) -> None:
    for run in range(len(row)):
        for branch in range(len(layout.scale)):
            describe(layout, year, branch, row[run], action[run], scratch, out[run, branch])
