"""What a likelihood is a function of: for each life and state, a few numbers in fixed slots.

Predictors are `[life, state - 1, slot]`, for every state but the worst.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.lives import Life
from keelplan.deterioration.model import ACTION, Model

LOG_SCALE, LOG_SHAPE = 0, 1
TOO_HIGH, TOO_LOW = 2, 3
"""Log odds that a rating falls on the wrong side of the state's lower edge, by direction."""
YOUTH = 4
"""How much younger than usual the lives of unknown age are: a tilt of exp(-youth * age)."""
EFFECTS = slice(5, None)
"""Each minor action's term of the log scale."""

NEVER = -60.0
MAX_LOG_SHAPE = 5.0


class Likelihood(Protocol):
    def __call__(self, predictors: Floats) -> tuple[Floats, Floats]:
        """Each life's log-likelihood, and its gradient in the shape of `predictors`."""


def blank_predictors(lives: int, states: int, actions: int) -> Floats:
    predictors = np.zeros((lives, states - 1, EFFECTS.start + actions))
    predictors[:, :, [TOO_HIGH, TOO_LOW]] = NEVER
    return predictors


def shape_of(predictors: Floats) -> Floats:
    shape: Floats = np.exp(np.clip(predictors[..., LOG_SHAPE], -MAX_LOG_SHAPE, MAX_LOG_SHAPE))
    return shape


def predictors_of(model: Model, lives: Sequence[Life]) -> Floats:
    """What a model says of each life, with the effects of `model.actions`."""
    columns = ("surface", *model.columns)
    rows: dict[tuple[object, ...], Floats] = {}
    predictors = blank_predictors(len(lives), model.state_count, len(model.actions))
    for index, life in enumerate(lives):
        key = tuple(life.covariates.get(column) for column in columns)
        if key not in rows:
            rows[key] = _row(model, life)
        predictors[index] = rows[key]
    return predictors


def _row(model: Model, life: Life) -> Floats:
    actions = model.actions
    row: Floats = blank_predictors(1, model.state_count, len(actions))[0]
    for index in range(model.state_count - 1):
        weibull = model.weibull(index + 1, life.covariates)
        terms = model.duration(index + 1, life.surface).log_scale
        row[index, [LOG_SCALE, LOG_SHAPE]] = weibull.log_scale, np.log(weibull.shape)
        row[index, EFFECTS] = [terms.get(f"{ACTION}={name}", 0.0) for name in actions]
        band = model.noise.band(index + 1)
        chances = np.maximum([band.too_high, band.too_low], np.exp(NEVER))
        row[index, [TOO_HIGH, TOO_LOW]] = np.log(chances / (1 - chances))
    return row
