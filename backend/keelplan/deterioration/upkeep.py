"""When minor work on file acts."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.lives import Life

Window = tuple[float, float, int]
"""(start, end, the action's index)."""


def work_windows(life: Life, actions: Sequence[str]) -> list[Window]:
    """When each of `actions` acts on the life.

    Work acts for the year that follows it or, if it lasts longer, to the end of the last calendar
    year that a plan counts. Among `life.treatments` only the strongest acts at any time.
    """
    windows = [
        (time, _end(time, life, name), actions.index(name))
        for time, name in life.minor_work
        if name in actions
    ]
    if not life.treatments or len(windows) < 2:
        return windows
    factors = [(one := life.treatments.get(name)) and one.life_factor for name in actions]
    return list(_strongest(windows, [factor or 1.0 for factor in factors]))


def acting_at(lives: Sequence[Life], actions: Sequence[str], times: Floats) -> Floats | None:
    """`[life, time, action]`: 1 where the action's term is on. None if it is on nowhere."""
    acting = np.zeros((*times.shape, len(actions)))
    for index, life in enumerate(lives):
        for start, end, action in work_windows(life, actions):
            acting[index, (start < times[index]) & (times[index] <= end), action] = 1
    return acting if acting.any() else None


def acting_between(lives: Sequence[Life], actions: Sequence[str], edges: Floats) -> Floats | None:
    """`[life, cell, action]`: the share of each cell in which the term is on. None for none."""
    lengths = np.maximum(np.diff(edges), 1e-9)
    acting = np.zeros((*lengths.shape, len(actions)))
    for index, life in enumerate(lives):
        for start, end, action in work_windows(life, actions):
            acting[index, :, action] += np.diff(edges[index].clip(start, end)) / lengths[index]
    return acting if acting.any() else None


def _end(time: float, life: Life, name: str) -> float:
    years = life.treatments[name].lasts_years if name in life.treatments else 1
    return time + 1 if years == 1 else math.floor(time) + years


def _strongest(windows: Sequence[Window], strengths: Sequence[float]) -> Iterator[Window]:
    """Of two that are equally strong, the later."""
    for start, end in pairwise(sorted({time for window in windows for time in window[:2]})):
        on = [(strengths[a], first, a) for first, last, a in windows if first < end <= last]
        if on:
            yield start, end, max(on)[2]
