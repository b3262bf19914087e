"""Drawing models from the uncertainty of a fit."""

from dataclasses import replace

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.model import Model


def has_uncertainty(model: Model) -> bool:
    """False for a model written by hand, from which every draw is the model itself."""
    return bool(model.covariance) or any(duration.estimates for duration in model.durations)


def draw_model(model: Model, generator: np.random.Generator) -> Model:
    """A model with coefficients drawn from their normal approximation, and the same terms.

    With standard errors but no covariance, as in the published model, terms are independent.
    """
    root = _covariance_root(model)
    shifts = iter((root @ generator.standard_normal(len(root))).tolist())
    durations = tuple(
        replace(
            duration,
            log_scale={term: value + next(shifts) for term, value in duration.log_scale.items()},
            log_shape={term: value + next(shifts) for term, value in duration.log_shape.items()},
        )
        for duration in model.durations
    )
    return replace(model, durations=durations)


def _covariance_root(model: Model) -> Floats:
    if not model.covariance:
        estimates = [d.estimate(part, term) for d in model.durations for part, term, _ in d.terms]
        return np.diag([estimate.standard_error if estimate else 0.0 for estimate in estimates])
    covariance = np.array(model.covariance)
    # By way of correlations, because covariates in huge units have tiny variances.
    errors = np.sqrt(np.maximum(np.diag(covariance), 1e-300))
    strengths, directions = np.linalg.eigh(covariance / errors / errors[:, None])
    root: Floats = errors[:, None] * (directions * np.sqrt(strengths.clip(0))) @ directions.T
    return root
