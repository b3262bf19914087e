"""Learning how much a PCI's place in its band says, from how well it foretold later ratings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from keelplan.deterioration.carry import DATE, Future
from keelplan.deterioration.grids import Integers
from keelplan.deterioration.lives import Life, Rating
from keelplan.deterioration.model import USUAL_SCATTER, Model, Noise
from keelplan.deterioration.predictors import predictors_of
from keelplan.deterioration.quadrature import Floats
from keelplan.deterioration.reading import (
    NO_READING,
    PROGRESS_STEPS,
    progress_steps,
    reading_weights,
    states_of,
)
from keelplan.deterioration.standing import expected_standings

MOST_TRIALS = 4000
_SCATTERS = (2.0, 3.0, 4.5, 6.0, 9.0, 13.0, 20.0, NO_READING)
_BENDS = (0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8)
_LOG_SCATTER_SPREAD, _LOG_BEND_SPREAD = 0.5, 0.3


def fit_reading(
    model: Model, lives: Sequence[Life], min_pci: Sequence[int], heartbeat: Callable[[], None]
) -> Noise:
    """The model's noise, with the scatter and bend under which later ratings were likeliest."""
    earlier, later = _trials(lives, model.state_count)
    if not earlier:
        return model.noise
    predictors = predictors_of(model, earlier)
    times, outcomes = np.array([r.time for r in later]), np.array([r.state - 1 for r in later])
    tables = np.zeros((2, len(earlier), model.state_count, PROGRESS_STEPS))
    for standing in expected_standings(earlier, predictors, model.actions):
        heartbeat()
        future = Future(standing, times[standing.rows], earlier, predictors, model.actions)
        tables[:, standing.rows] = _tables(future, outcomes[standing.rows], min_pci)
    values, index = np.unique(
        [round(life.ratings[-1].pci, 1) for life in earlier], return_inverse=True
    )

    def merit(noise: Noise) -> float:
        weights = reading_weights(values, min_pci, noise)[index]
        before, with_outcome = np.einsum("tlsp,lsp->tl", tables, weights)
        return float(np.log(with_outcome / before + 1e-4).sum()) + _log_prior(noise)

    pairs = product(_SCATTERS, _BENDS)
    return max((replace(model.noise, scatter=s, bend=b) for s, b in pairs), key=merit)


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


def _tables(future: Future, outcomes: Integers, min_pci: Sequence[int]) -> Floats:
    """`[2, life, state, step]`: the chance of each progress, alone and with the later rating."""
    standing, rated = future.standing, future.rating_chances()
    assert standing.pci is not None
    count, worst = len(outcomes), len(min_pci)
    tables = np.zeros((2, count, worst + 1, PROGRESS_STEPS))
    tables[:, :, worst, 0] = standing.worst, standing.worst * rated[outcomes, worst]
    on_entering = np.tile(rated[outcomes, worst][:, None], future.edges.shape[1])
    for state in reversed(range(worst)):
        on_leaving = on_entering.copy()  # [life, cell]: the later rating's chance, given the exit
        on_leaving[:, DATE:] = rated[outcomes, state][:, None]
        joint = future.untreated_exits(state)
        steps = progress_steps(standing.ages[state], future.middles)
        bins = (steps + PROGRESS_STEPS * np.arange(count)[:, None, None]).ravel()
        for table, mass in zip(tables, (joint, joint * on_leaving[:, None, :]), strict=True):
            sums = np.bincount(bins, mass.ravel(), count * PROGRESS_STEPS)
            table[:, state] = sums.reshape(count, PROGRESS_STEPS)
        if state:
            on_entering = (future.later_stay(state).exits @ on_leaving[:, :, None])[:, :, 0]
    weighted: Floats = tables * rated[states_of(standing.pci, min_pci)][:, :, None]
    return weighted


def _log_prior(noise: Noise) -> float:
    scatter = math.log(min(noise.scatter, 30) / USUAL_SCATTER) / _LOG_SCATTER_SPREAD
    return -(scatter**2 + (math.log(noise.bend) / _LOG_BEND_SPREAD) ** 2) / 2
