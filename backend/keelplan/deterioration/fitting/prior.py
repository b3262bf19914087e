"""What is believed of a duration before the airport's own records are read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from keelplan.deterioration.model import ACTION, INTERCEPT, Duration, Model, Part
from keelplan.deterioration.published import is_concrete, published_model

FLAT = 100.0
"""A standard deviation that moves no estimate, yet keeps a hopeless one finite."""
LARGEST_BORROWED_EFFECT = 1.5
"""Of a minor action on the log scale: 4.5 times the life. The published 8.73 is cut to it."""

# How far one airport is assumed to differ from another, as standard deviations.
_INTERCEPT_SPREAD = {"log_scale": 0.7, "log_shape": 0.35}
_TERM_SPREAD = {"log_scale": 0.5, "log_shape": 0.25}
_ACTION_SPREAD = 0.75
# Ordinary pavement is the mean of many airports, so one lies nearer to it than to O'Hare.
_ORDINARY_SPREAD = {"log_scale": 0.35, "log_shape": 0.25}
_ORDINARY_SURFACE_SPREAD = 0.15
_LIFE_FACTOR_DOUBT, _LEAST_LIFE_FACTOR_SPREAD = 0.35, 0.04


@dataclass(frozen=True, slots=True)
class Belief:
    mean: float
    deviation: float
    assumed: bool = False
    """It is held so closely that the estimate is no test of it."""


def life_factor_belief(life_factor: float) -> Belief:
    """Within about a third of its log. Work goes where pavement is failing, so a looser prior
    would let a small airport's records show a seal as harmful."""
    mean = math.log(life_factor)
    return Belief(mean, max(_LIFE_FACTOR_DOUBT * abs(mean), _LEAST_LIFE_FACTOR_SPREAD), True)


def usual_deviation(part: Part, term: str) -> float:
    if term.startswith(f"{ACTION}="):
        return _ACTION_SPREAD
    return (_INTERCEPT_SPREAD if term == INTERCEPT else _TERM_SPREAD)[part]


class Prior:
    """A model's coefficients for one state and surface. Table 4 fills in what the model lacks."""

    def __init__(self, model: Model, state: int, surface: str, min_pci: Sequence[int]) -> None:
        covered = [name for d in model.durations if d.state == state for name in d.surfaces]
        alike = [name for name in covered if is_concrete(name) == is_concrete(surface)]
        if not alike:
            model, alike = published_model([surface], min_pci), [surface]
        self._surface = surface if surface in alike else alike[0]
        self._duration: Duration = model.duration(state, self._surface)
        self._pooled = model.method == "pooled"
        self._ordinary = model.method == "ordinary"
        own = self._duration.log_scale.get(INTERCEPT, 0.0)
        self._kin = {
            f"surface={name}": shift
            for name in (alike if self._ordinary else ())
            if (shift := model.duration(state, name).log_scale.get(INTERCEPT, 0.0) - own)
        }
        self.typical_values = model.typical_values

    def terms(self, part: Part) -> dict[str, float]:
        """All but the intercept, with the surface's own indicator folded into that."""
        return (self._kin if part == "log_scale" else {}) | {
            term: self.belief(part, term).mean
            for own, term, _ in self._duration.terms
            if own == part and term != INTERCEPT and not term.startswith("surface=")
        }

    def belief(self, part: Part, term: str) -> Belief:
        if part == "log_scale" and term in self._kin:
            return Belief(self._kin[term], _ORDINARY_SURFACE_SPREAD, assumed=True)
        values = self._duration.log_scale if part == "log_scale" else self._duration.log_shape
        mean = values.get(term, 0.0)
        if term == INTERCEPT:
            mean += values.get(f"surface={self._surface}", 0.0)
        elif term.startswith("surface="):
            mean -= values.get(f"surface={self._surface}", 0.0)
        elif term.startswith(f"{ACTION}="):
            mean = min(max(mean, 0.0), LARGEST_BORROWED_EFFECT)
        if self._ordinary and term == INTERCEPT:
            return Belief(mean, _ORDINARY_SPREAD[part])
        estimate = self._duration.estimate(part, term) if self._pooled else None
        return Belief(mean, estimate.standard_error if estimate else usual_deviation(part, term))
