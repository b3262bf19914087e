"""Where each life stood at its last rating: a distribution over state and age."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.deterioration.likelihood.chain import Chain
from keelplan.deterioration.likelihood.grids import (
    UNKNOWN_AGE_WEIGHTS,
    UNKNOWN_AGES,
    grids_of,
)
from keelplan.deterioration.likelihood.stay import Stay, log_ages
from keelplan.deterioration.lives import Life

_BATCH = 100


@dataclass(frozen=True, slots=True)
class Standing:
    """A batch of lives. The lists hold one `[life, age]` array for each state but the worst."""

    rows: Ints
    times: Floats
    ages: list[Floats]
    chances: list[Floats]
    worst: Floats
    pci: Floats | None
    """The last rating, which is still to be weighed. None where the state is taken as certain."""


def expected_standings(
    lives: Sequence[Life], predictors: Floats, actions: Sequence[str], doubt: float
) -> Iterator[Standing]:
    """What each life's earlier records lead one to expect at its last rating.

    With the chance `doubt` they mislead, as after unrecorded work, and it may be in any state at
    any age. Those ages come last. So a surprising rating is believed, not explained away.
    """
    states = predictors.shape[1] + 1
    for grid in grids_of(lives, states, actions, without_last_rating=True):
        own = predictors[grid.rows]
        present, worst = Chain(grid, own).present()
        any_age = np.tile(UNKNOWN_AGES, (len(own), 1))
        standing = Standing(
            grid.rows,
            grid.edges[:, -1],
            [np.hstack([ages, any_age]) for ages, _ in present],
            [
                np.hstack([(1 - doubt) * chances, doubt / states * _ages_at_random(own[:, state])])
                for state, (_, chances) in enumerate(present)
            ],
            (1 - doubt) * worst + doubt / states,
            np.array([lives[row].ratings[-1].pci for row in grid.rows]),
        )
        yield from _in_batches(standing)


def certain_standings(
    times: Sequence[float], states: Sequence[int], ages: Sequence[float], state_count: int
) -> Iterator[Standing]:
    chances = np.eye(state_count)[np.array(states, dtype=int) - 1]
    yield from _in_batches(
        Standing(
            np.arange(len(times)),
            np.array(times, dtype=float),
            [np.array(ages, dtype=float)[:, None]] * (state_count - 1),
            [chances[:, [state]] for state in range(state_count - 1)],
            chances[:, -1],
            None,
        )
    )


def _ages_at_random(predictors: Floats) -> Floats:
    """The ages of pavement met in a state at a random time are in proportion to its survival."""
    ages = log_ages(np.zeros((1, 1)), UNKNOWN_AGES[None, :])
    chances = Stay(predictors, ages, None).survival[:, 0] * UNKNOWN_AGE_WEIGHTS
    shares: Floats = chances / chances.sum(axis=1, keepdims=True)
    return shares


def _in_batches(whole: Standing) -> Iterator[Standing]:
    for start in range(0, len(whole.rows), _BATCH):
        part = slice(start, start + _BATCH)
        yield replace(
            whole,
            rows=whole.rows[part],
            times=whole.times[part],
            ages=[ages[part] for ages in whole.ages],
            chances=[chances[part] for chances in whole.chances],
            worst=whole.worst[part],
            pci=None if whole.pci is None else whole.pci[part],
        )
