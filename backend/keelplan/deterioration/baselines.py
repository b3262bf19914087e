"""The simple forecasts that a model has to beat. Each gives `[life, state - 1]` chances."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.linalg import expm
from scipy.optimize import minimize

from keelplan.arrays import Floats
from keelplan.deterioration.lives import Life
from keelplan.deterioration.projection.reading import states_of
from keelplan.deterioration.published import is_concrete
from keelplan.network.states import state_of

_LOG_RATE_RANGE = (-9.0, 2.0)
_CURVE_LEVELS = np.arange(100.0, -1, -5)
_NEARBY_POINTS = 10.0
_SLOWEST_LOSS = 0.05


def persistence(lives: Sequence[Life], min_pci: Sequence[int]) -> Floats:
    """Every facility stays in the state that it was last rated in."""
    return np.eye(len(min_pci) + 1)[[life.ratings[-1].state - 1 for life in lives]]


def markov_chain(
    history: Sequence[Life], lives: Sequence[Life], times: Floats, min_pci: Sequence[int]
) -> Floats:
    """Constant rates of moving one state down or up, by maximum likelihood on pairs of ratings."""
    steps = Counter(
        (max(round(12 * years), 1), state_of(before, min_pci) - 1, state_of(after, min_pci) - 1)
        for life in history
        for before, after, years in _steps(life)
    )
    if not steps:
        return persistence(lives, min_pci)
    (months, starts, ends), counts = np.array(list(steps)).T, np.array(list(steps.values()))

    def chances(log_rates: Floats, months: Floats, starts: Floats) -> Floats:
        down, up = np.exp(log_rates).reshape(2, -1)
        rates = np.diag(down, 1) + np.diag(up, -1)
        rates -= np.diag(rates.sum(axis=1))
        gaps, index = np.unique(months, return_inverse=True)
        rows: Floats = expm(gaps[:, None, None] / 12 * rates)[index, starts].clip(1e-12, 1)
        return rows

    def loss(log_rates: Floats) -> float:
        seen = chances(log_rates, months, starts)[np.arange(len(ends)), ends]
        return -float(np.average(np.log(seen), weights=counts))

    first = np.repeat([-2.0, -4.0], len(min_pci))
    fitted = minimize(loss, first, bounds=[_LOG_RATE_RANGE] * len(first)).x
    last = [life.ratings[-1] for life in lives]
    ahead = np.round(12 * np.maximum(times - [rating.time for rating in last], 0))
    return chances(fitted, ahead, np.array([rating.state - 1 for rating in last]))


def family_curve(
    history: Sequence[Life], lives: Sequence[Life], times: Floats, min_pci: Sequence[int]
) -> Floats:
    """One curve of PCI against time for asphalt and one for concrete, slid to the last rating."""
    curves = {}
    for concrete in (False, True):
        family = [life for life in history if is_concrete(life.surface) == concrete]
        curves[concrete] = _years_to_reach(family or history)
    expected = []
    for life, time in zip(lives, times, strict=True):
        years, last = curves[is_concrete(life.surface)], life.ratings[-1]
        age = np.interp(-last.pci, -_CURVE_LEVELS, years) + max(time - last.time, 0)
        expected.append(np.interp(age, years, _CURVE_LEVELS))
    return np.eye(len(min_pci) + 1)[states_of(np.array(expected), min_pci)]


def _years_to_reach(family: Sequence[Life]) -> Floats:
    """Each level of PCI, from the points that facilities near that level lost in a year."""
    steps = np.reshape([step for life in family for step in _steps(life)], (-1, 3))
    before, after, years = steps.T
    middles = (_CURVE_LEVELS[1:] + _CURVE_LEVELS[:-1]) / 2
    distances = (middles[:, None] - (before + after) / 2) / _NEARBY_POINTS
    nearness = np.exp(-(distances**2) / 2)
    loss = np.maximum(nearness @ (before - after) / (nearness @ years + 1e-300), _SLOWEST_LOSS)
    return np.append(0, (-np.diff(_CURVE_LEVELS) / loss).cumsum())


def _steps(life: Life) -> Iterator[tuple[float, float, float]]:
    """(PCI before, PCI after, years between), counting new pavement as 100."""
    seen = [(rating.time, rating.pci) for rating in life.ratings]
    if life.origin is not None and life.first_state == 1:
        seen.insert(0, (life.origin, 100.0))
    return ((before, after, end - start) for (start, before), (end, after) in pairwise(seen))
