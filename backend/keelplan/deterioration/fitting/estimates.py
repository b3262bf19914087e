"""Turning fitted coefficients into a model's durations, in the covariates' own units."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from keelplan.arrays import Floats
from keelplan.deterioration.fitting.estimation import Estimation
from keelplan.deterioration.fitting.groups import Group
from keelplan.deterioration.fitting.regression import Coefficient
from keelplan.deterioration.fitting.search import bic_penalty, terms_of
from keelplan.deterioration.likelihood.predictors import TOO_HIGH, TOO_LOW
from keelplan.deterioration.model import INTERCEPT, Band, Duration, Estimate, Noise


def duration_of(group: Group, estimation: Estimation) -> Duration:
    solution = estimation.solution
    own = terms_of(solution, group)
    to_units = _to_units(own, solution.coefficients)
    values = (to_units @ solution.values).tolist()
    errors = np.sqrt(np.diag(to_units @ estimation.covariance @ to_units.T)).tolist()
    log_likelihood = bic = None
    if estimation.by_state is not None and group.spells:
        log_likelihood = float(estimation.by_state[list(group.spells), group.state - 1].sum())
        bic = bic_penalty(solution, group) - 2 * log_likelihood
    return Duration(
        group.state,
        group.surfaces,
        {c.term: value for c, value in zip(own, values, strict=True) if c.part == "log_scale"},
        {c.term: value for c, value in zip(own, values, strict=True) if c.part == "log_shape"},
        tuple(
            Estimate.of(c.part, c.term, value, error, _own_share(c, estimation))
            for c, value, error in zip(own, values, errors, strict=True)
        ),
        log_likelihood,
        bic,
        len(group.spells),
        group.events,
    )


def covariance_of(groups: Sequence[Group], estimation: Estimation) -> tuple[tuple[float, ...], ...]:
    solution = estimation.solution
    to_units = np.vstack([_to_units(terms_of(solution, g), solution.coefficients) for g in groups])
    return tuple(map(tuple, (to_units @ estimation.covariance @ to_units.T).tolist()))


def noise_of(estimation: Estimation) -> Noise:
    chances = expit(estimation.solution.predictors[0][:, [TOO_HIGH, TOO_LOW]]).tolist()
    return Noise(tuple(Band(too_high, too_low) for too_high, too_low in chances))


def _to_units(own: Sequence[Coefficient], fitted: Sequence[Coefficient]) -> Floats:
    """`[own, fitted]`: undoes the standardising of numeric terms."""
    matrix = np.zeros((len(own), len(fitted)))
    intercepts = {c.part: row for row, c in enumerate(own) if c.term == INTERCEPT}
    for row, c in enumerate(own):
        matrix[row, fitted.index(c)] = 1 / c.spread
        matrix[intercepts[c.part], fitted.index(c)] -= c.centre / c.spread
    return matrix


def _own_share(coefficient: Coefficient, estimation: Estimation) -> float:
    """The share of the estimate's precision that the records supply."""
    if not coefficient.shrunk:
        return 1.0
    index = estimation.solution.coefficients.index(coefficient)
    error = math.sqrt(estimation.covariance[index, index])
    return max(1 - (error / coefficient.deviation) ** 2, 0.0)
