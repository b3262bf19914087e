"""The interval method's likelihood: the chance of exactly what the inspections saw."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.likelihood.chain import Chain
from keelplan.deterioration.likelihood.grids import STEP_YEARS, grids_of
from keelplan.deterioration.lives import Life


def starts_late(life: Life) -> bool:
    """Whether the life has a known origin, and was under way when its facility was first rated."""
    return life.first and life.origin is not None


def is_conditional(life: Life, late_entry: bool) -> bool:
    """Whether the life's first rating is taken as given, and so is no evidence itself."""
    return life.origin is None or life.origin_presumed or (late_entry and starts_late(life))


class IntervalLikelihood:
    """With `late_entry`, lives that began before the records are known only as survivors."""

    def __init__(
        self,
        lives: Sequence[Life],
        state_count: int,
        actions: Sequence[str],
        late_entry: bool = False,
        step: float = STEP_YEARS,
    ) -> None:
        given = np.flatnonzero([is_conditional(life, late_entry) for life in lives])
        openings = [replace(lives[row], ratings=lives[row].ratings[:1]) for row in given.tolist()]
        self._parts = [
            *((1, grid.rows, grid) for grid in grids_of(lives, state_count, actions, step)),
            *((-1, given[g.rows], g) for g in grids_of(openings, state_count, actions, step)),
        ]

    def __call__(self, predictors: Floats) -> tuple[Floats, Floats]:
        values, gradient = np.zeros(len(predictors)), np.zeros_like(predictors)
        for sign, rows, grid in self._parts:
            chain = Chain(grid, predictors[rows])
            values[rows] += sign * chain.log_likelihood
            gradient[rows] += sign * chain.gradient()
        return values, gradient
