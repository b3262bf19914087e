"""Learning how much a PCI's place in its band says, from how well it foretold later ratings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.deterioration.likelihood.grids import UNKNOWN_AGES
from keelplan.deterioration.likelihood.predictors import predictors_of
from keelplan.deterioration.lives import Life, Rating
from keelplan.deterioration.model import Band, Model, Noise
from keelplan.deterioration.projection.carry import DATE, Future
from keelplan.deterioration.projection.reading import (
    NO_READING,
    PROGRESS_STEPS,
    progress_steps,
    reading_weights,
    states_of,
)
from keelplan.deterioration.projection.standing import expected_standings

MOST_TRIALS = 4000
_SCATTERS = (2.0, 3.0, 4.5, 6.0, 9.0, 13.0, 20.0, NO_READING)
_BENDS = (0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8)
_READINGS = list(product(_SCATTERS, _BENDS))
_DOUBTS = np.array([0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.9])
_LOG_SCATTER_SPREAD, _LOG_BEND_SPREAD, _LOG_DOUBT_SPREAD = 0.5, 0.3, 1.0
_USUAL_DOUBT = 0.3
"""Real histories are less coherent than a model supposes: this served best on held-out years."""
_FREAK = 1e-4
"""No one rating counts as less likely than this, so that a wrong record cannot decide."""


def fit_reading(
    model: Model, lives: Sequence[Life], min_pci: Sequence[int], heartbeat: Callable[[], None]
) -> Noise:
    """The model's noise, with the scatter, bend and doubt that made later ratings likeliest."""
    earlier, later = _trials(lives, model.state_count)
    if not earlier:
        return model.noise
    predictors = predictors_of(model, earlier)
    times, outcomes = np.array([r.time for r in later]), np.array([r.state - 1 for r in later])
    tables = np.zeros((len(earlier), 2, 2, model.state_count, PROGRESS_STEPS))
    for standing in expected_standings(earlier, predictors, model.actions, doubt=0.5):
        heartbeat()
        future = Future(standing, times[standing.rows], earlier, predictors, model.actions)
        tables[standing.rows] = _tables(future, outcomes[standing.rows], min_pci)
    return _best_reading(model.noise, _sums(tables, earlier, min_pci))


def _sums(tables: Floats, lives: Sequence[Life], min_pci: Sequence[int]) -> Floats:
    """`[state, reading, alone or with the later rating, life, trusted or doubted]`."""
    values, index = np.unique(
        [(life.ratings[-1].pci + 0.5) // 1 for life in lives], return_inverse=True
    )
    sums = []
    for scatter, bend in _READINGS:
        noise = Noise((Band(scatter=scatter, bend=bend),) * len(min_pci))
        weights = reading_weights(values, min_pci, noise)[index]
        sums.append(np.einsum("ltdsp,lsp->stld", tables, weights))
    by_state = np.stack(sums, axis=1)
    by_state[-2] += by_state[-1]  # The worst state takes the scatter of the one above it.
    return by_state[:-1]


def _best_reading(noise: Noise, sums: Floats) -> Noise:
    """Choose each state's reading in turn, with the doubt, holding the other states' fixed."""
    usual = Band()
    scatters, bends = np.array(_READINGS).T
    offsets = (np.log(scatters.clip(max=30) / usual.scatter) / _LOG_SCATTER_SPREAD) ** 2
    offsets += (np.log(bends / usual.bend) / _LOG_BEND_SPREAD) ** 2
    offsets = offsets[:, None] + (np.log(_DOUBTS / _USUAL_DOUBT) / _LOG_DOUBT_SPREAD) ** 2
    states = np.arange(len(sums))
    chosen = [_READINGS.index((usual.scatter, usual.bend))] * len(sums)
    for state in [*states, *states]:
        others = np.delete(sums[states, chosen], state, axis=0).sum(axis=0)
        mixed = (others + sums[state]) @ [1 - _DOUBTS, _DOUBTS]  # [reading, .., life, doubt]
        merits = np.log(mixed[:, 1] / mixed[:, 0] + _FREAK).sum(axis=1) - offsets / 2
        chosen[state], doubt = divmod(int(merits.argmax()), len(_DOUBTS))
    bands = (
        replace(band, scatter=_READINGS[index][0], bend=_READINGS[index][1])
        for band, index in zip(noise.bands, chosen, strict=True)
    )
    return Noise(tuple(bands), float(_DOUBTS[doubt]))


def _trials(lives: Sequence[Life], state_count: int) -> tuple[list[Life], list[Rating]]:
    """Lives cut short at a rating, each with the next rating or, by turns, the one after it."""
    cuts = [
        (life, cut)
        for life in lives
        for cut in range(1, len(life.ratings))
        if life.ratings[cut - 1].state < state_count
    ]
    earlier, later = [], []
    for turn, (life, cut) in enumerate(cuts[:: math.ceil(len(cuts) / MOST_TRIALS) or 1]):
        earlier.append(replace(life, ratings=life.ratings[:cut]))
        later.append(life.ratings[min(cut + turn % 2, len(life.ratings) - 1)])
    return earlier, later


def _tables(future: Future, outcomes: Ints, min_pci: Sequence[int]) -> Floats:
    """`[life, alone or with the later rating, trusted or doubted, state, step]`.

    Each is the chance of that progress through that state, so any reading is a sum over a table.
    """
    standing, rated = future.standing, future.rating_chances()
    assert standing.pci is not None
    count, worst = len(outcomes), len(min_pci)
    tables = np.zeros((count, 2, 2, worst + 1, PROGRESS_STEPS))
    tables[:, :, 1, worst, 0] = by_doubt = 0.5 / (worst + 1)
    tables[:, :, 0, worst, 0] = standing.worst[:, None] - by_doubt
    tables[:, 1, :, worst, 0] *= rated[outcomes, worst][:, None]
    on_entering = np.tile(rated[outcomes, worst][:, None], future.edges.shape[1])
    for state in reversed(range(worst)):
        on_leaving = on_entering.copy()  # [life, cell]: the later rating's chance, given the exit
        on_leaving[:, DATE:] = rated[outcomes, state][:, None]
        joint = future.untreated_exits(state)
        steps = progress_steps(standing.ages[state], future.middles)
        steps[:, -len(UNKNOWN_AGES) :] += PROGRESS_STEPS
        bins = (steps + 2 * PROGRESS_STEPS * np.arange(count)[:, None, None]).ravel()
        for which, mass in enumerate((joint, joint * on_leaving[:, None, :])):
            sums = np.bincount(bins, mass.ravel(), count * 2 * PROGRESS_STEPS)
            tables[:, which, :, state] = sums.reshape(count, 2, PROGRESS_STEPS)
        if state:
            on_entering = (future.later_stay(state).exits @ on_leaving[:, :, None])[:, :, 0]
    weighted: Floats = tables * rated[states_of(standing.pci, min_pci)][:, None, None, :, None]
    return weighted
