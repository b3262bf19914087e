"""Yearly transition probabilities: the paper's equations (6) to (8)."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from keelplan.arrays import Floats
from keelplan.deterioration.model import Covariates, Model, Weibull

_NODES, _REACH = 81, 3.0
_LOG_HUGE = 600.0


@cache
def _tanh_sinh() -> tuple[Floats, Floats]:
    """Nodes in (0, 1) and weights. They crowd to both ends, so a singularity there is harmless."""
    steps = np.linspace(-_REACH, _REACH, _NODES)
    inner = np.pi / 2 * np.sinh(steps)
    weights = np.cosh(steps) / np.cosh(inner) ** 2
    return 1 / (1 + np.exp(-2 * inner)), weights / weights.sum()


def transition_probabilities(
    model: Model,
    covariates: Covariates,
    state: int,
    ages: ArrayLike,
    action: str | None = None,
    years: float = 1.0,
) -> Floats:
    """The chance of each state `years` later, as `[age, next_state - 1]`.

    `covariates` are a facility's, with its `surface`. A minor `action` sets its term to 1 in this
    state and in the next; an action with no term changes nothing. At most two states are dropped.
    """
    age = np.atleast_1d(np.asarray(ages, dtype=float))
    worst = model.state_count
    if not 1 <= state <= worst or not np.all(age >= 0) or years <= 0:
        raise ValueError(f"needs a state from 1 to {worst}, no negative age, and years above 0")
    chances = np.zeros((age.size, worst))
    if state == worst:
        chances[:, -1] = 1
        return chances
    present = model.weibull(state, covariates, action)
    hazard = hazard_over(present, age, years)
    chances[:, state - 1] = np.exp(-hazard)  # (6)
    chances[:, state] = -np.expm1(-hazard)
    if state + 1 < worst:
        following = model.weibull(state + 1, covariates, action)
        again = _second_drop(present, following, age, hazard, years)
        chances[:, state + 1] = chances[:, state] * again  # (8)
        chances[:, state] *= 1 - again  # (7)
    return chances


def hazard_over(weibull: Weibull, age: Floats, years: float | Floats) -> Floats:
    """H(age + years) - H(age), without the cancellation that a plain difference suffers."""
    with np.errstate(divide="ignore"):
        log_end = weibull.shape * (np.log(age + years) - weibull.log_scale)
        log_share = np.log(-np.expm1(-weibull.shape * np.log1p(years / age)))
    hazard: Floats = np.exp(np.minimum(log_end + log_share, _LOG_HUGE))
    return hazard


def years_until(weibull: Weibull, age: Floats, hazard: Floats) -> Floats:
    """The inverse of `hazard_over`: the years from `age` in which `hazard` accumulates."""
    with np.errstate(divide="ignore"):
        log_before = weibull.shape * (np.log(age) - weibull.log_scale)
        log_hazard = np.log(hazard)
    log_end = weibull.log_scale + np.logaddexp(log_before, log_hazard) / weibull.shape
    years: Floats = np.maximum(np.exp(np.minimum(log_end, _LOG_HUGE)) - age, 0)
    return years


def _second_drop(
    present: Weibull, following: Weibull, age: Floats, hazard: Floats, years: float
) -> Floats:
    """The chance of leaving the next state too, given a drop within the period.

    Integrating over the quantiles of the drop's time, not over time, keeps the integrand bounded
    for shapes below 1 and spread out however steep the hazard is.
    """
    quantiles, weights = _tanh_sinh()
    hazard_at_drop = -np.log1p(quantiles * np.expm1(-hazard)[:, None])  # [age, node]
    left = np.maximum(years - years_until(present, age[:, None], hazard_at_drop), 1e-300)
    again: Floats = -np.expm1(-hazard_over(following, np.zeros(1), left)) @ weights
    return np.minimum(again, 1.0)
