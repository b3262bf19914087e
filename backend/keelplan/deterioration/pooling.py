"""A prior pooled over several airports' models."""

import math
from collections.abc import Sequence

import numpy as np

from keelplan.deterioration.fitting.prior import Prior, usual_deviation
from keelplan.deterioration.model import ACTION, INTERCEPT, Duration, Estimate, Model, Part
from keelplan.deterioration.published import is_concrete, published_model
from keelplan.notices import InputError

_USUAL_SPREAD_COUNTS_AS = 3
"""Airports: the assumed spread between airports gives way to the seen one at about this many."""
_SHARED_COLUMNS = (ACTION, "location")
_LEAST_OWN_SHARE = 0.05


def can_be_pooled(model: Model, min_pci: Sequence[int]) -> bool:
    """Whether it was fitted to real records, with these states."""
    fitted = model.method in ("interval", "midpoint") and not model.simulated
    return fitted and model.min_pci == tuple(min_pci)


def pool_models(models: Sequence[Model], min_pci: Sequence[int]) -> Model:
    """A random-effects mean of each coefficient, with the published model as one more airport.

    A standard error here is how far a new airport may lie from that mean. Only the terms that mean
    the same everywhere are pooled: intercepts, location and actions.
    """
    if unfit := [str(n) for n, model in enumerate(models, 1) if not can_be_pooled(model, min_pci)]:
        raise InputError.single(
            "model_not_poolable",
            f"Only models fitted to real records with min_pci {list(min_pci)} can be pooled. "
            f"Leave out model {', '.join(unfit)}, in the order given.",
        )
    published = published_model(min_pci=min_pci)
    durations = tuple(_pooled(usual, published, models, min_pci) for usual in published.durations)
    return Model(durations, "pooled", tuple(min_pci))


def _pooled(
    usual: Duration, published: Model, models: Sequence[Model], min_pci: Sequence[int]
) -> Duration:
    concrete = is_concrete(usual.surfaces[0])
    sources = [
        (model, duration)
        for model in models
        for duration in model.durations
        if duration.state == usual.state and is_concrete(duration.surfaces[0]) == concrete
    ]
    prior = Prior(published, usual.state, usual.surfaces[0], min_pci)
    keys = {(part, term) for _, d in sources for part, term, _ in d.terms if _is_shared(term)}
    values: dict[Part, dict[str, float]] = {"log_scale": {}, "log_shape": {}}
    estimates = []
    for part, term in sorted(keys | {(part, term) for part, term, _ in usual.terms}):
        found = [seen for model, d in sources if (seen := _seen(model, d, part, term))]
        mean, error = _combine(prior.belief(part, term).mean, usual_deviation(part, term), found)
        values[part][term] = mean
        estimates.append(Estimate.of(part, term, mean, error, own_share=0.0))
    return Duration(
        usual.state, usual.surfaces, values["log_scale"], values["log_shape"], tuple(estimates)
    )


def _is_shared(term: str) -> bool:
    column, equals, _ = term.partition("=")
    return term == INTERCEPT or (bool(equals) and column in _SHARED_COLUMNS)


def _seen(model: Model, duration: Duration, part: Part, term: str) -> tuple[float, float] | None:
    """An airport's estimate, and the variance that its own records alone would leave."""
    estimate = duration.estimate(part, term)
    terms = {name: value for own, name, value in duration.terms if own == part}
    if estimate is None or estimate.own_share < _LEAST_OWN_SHARE or term not in terms:
        return None
    # An intercept is taken at the airport's typical values of its numeric covariates.
    weights = {term: 1.0, **(model.typical_values if term == INTERCEPT else {})}
    value = sum(weight * terms.get(name, 0.0) for name, weight in weights.items())
    variance = estimate.standard_error**2
    if model.covariance:
        vector = np.array(
            [
                weights.get(name, 0.0) * (d is duration and own == part)
                for d in model.durations
                for own, name, _ in d.terms
            ]
        )
        variance = max(float(vector @ np.array(model.covariance) @ vector), 0.0)
    return value, variance / estimate.own_share


def _combine(
    published: float, usual: float, found: Sequence[tuple[float, float]]
) -> tuple[float, float]:
    if not found:
        return published, usual
    values, variances = np.array(sorted(found)).T
    seen = max(float(np.var(values, ddof=1) - variances.mean()), 0.0) if len(found) > 1 else 0.0
    freedom = len(found) - 1
    between = (_USUAL_SPREAD_COUNTS_AS * usual**2 / 2 + freedom * seen) / (
        _USUAL_SPREAD_COUNTS_AS + freedom
    )
    weights = np.array([2 / usual**2, *(1 / (variances + between))])
    mean = float(np.average([published, *values], weights=weights))
    return mean, math.sqrt(between + 1 / weights.sum())
