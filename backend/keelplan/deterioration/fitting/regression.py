"""Maximum likelihood on statsmodels, for coefficients that add up to a likelihood's predictors."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from statsmodels.base.model import GenericLikelihoodModel

from keelplan.arrays import Floats
from keelplan.deterioration.fitting.prior import FLAT, Belief
from keelplan.deterioration.likelihood.predictors import LOG_SHAPE, Likelihood
from keelplan.deterioration.model import Part

# In standard errors: how near the optimum a fit must come.
ROUGH, FINE = 0.1, 1e-5
_CONVERGED = 1e-2
_MOST_ITERATIONS = 80
_DIFFERENCE = 1e-6

Key = tuple[int, int, tuple[str, ...], str]


@dataclass(frozen=True, slots=True, eq=False)
class Coefficient:
    """Adds its value times `column[life]` to one slot of one state."""

    state: int
    slot: int
    column: Floats
    belief: Belief
    shrunk: bool
    """Whether `belief` is a prior, or only a place to start."""
    surfaces: tuple[str, ...] = ()
    """Empty for one that belongs to no duration."""
    term: str = ""
    centre: float = 0.0
    spread: float = 1.0

    @property
    def key(self) -> Key:
        return self.state, self.slot, self.surfaces, self.term

    @property
    def part(self) -> Part:
        return "log_shape" if self.slot == LOG_SHAPE else "log_scale"

    @property
    def deviation(self) -> float:
        return self.belief.deviation if self.shrunk else FLAT


@dataclass(frozen=True)
class Solution:
    coefficients: tuple[Coefficient, ...]
    values: Floats
    log_likelihood: float
    predictors: Floats
    gradient: Floats
    """Of each life's log-likelihood, by predictor."""

    @property
    def by_key(self) -> dict[Key, float]:
        return {c.key: float(v) for c, v in zip(self.coefficients, self.values, strict=True)}

    def scores(self, coefficients: Sequence[Coefficient]) -> Floats:
        """`[life, coefficient]`, for these coefficients or for others that might join them."""
        return np.column_stack(
            [self.gradient[:, c.state - 1, c.slot] * c.column for c in coefficients]
        )

    @property
    def information(self) -> Floats:
        """The outer product of the scores, which is near the Hessian and costs nothing."""
        scores = self.scores(self.coefficients)
        return scores.T @ scores + np.diag([c.deviation**-2 for c in self.coefficients])

    @property
    def log_posterior(self) -> float:
        return self.log_likelihood - float(self._offsets @ self._offsets) / 2

    @property
    def posterior_score(self) -> Floats:
        pull = self._offsets / [c.deviation for c in self.coefficients]
        score: Floats = self.scores(self.coefficients).sum(axis=0) - pull
        return score

    @property
    def _offsets(self) -> Floats:
        pairs = zip(self.coefficients, self.values, strict=True)
        return np.array([(value - c.belief.mean) / c.deviation for c, value in pairs])


@dataclass(frozen=True)
class Regression:
    likelihood: Likelihood
    blank: Floats
    """The predictors that stand wherever no coefficient applies."""
    heartbeat: Callable[[], None]
    """Called before every evaluation, so that a caller can cancel."""

    def evaluate(self, coefficients: Sequence[Coefficient], values: Floats) -> Solution:
        self.heartbeat()
        predictors = self.blank.copy()
        for c in coefficients:
            predictors[:, c.state - 1, c.slot] = 0
        for c, value in zip(coefficients, values, strict=True):
            predictors[:, c.state - 1, c.slot] += value * c.column
        by_life, gradient = self.likelihood(predictors)
        return Solution(tuple(coefficients), values, float(by_life.sum()), predictors, gradient)

    def maximise(
        self, coefficients: Sequence[Coefficient], start: Mapping[Key, float], tolerance: float
    ) -> Solution:
        values = np.array([start.get(c.key, c.belief.mean) for c in coefficients])
        posterior = _Posterior(self, self.evaluate(coefficients, values))
        if not posterior.size:
            return posterior.at(np.zeros(0))
        found = posterior.fit(
            np.zeros(posterior.size),
            method="bfgs",
            gtol=tolerance,
            maxiter=_MOST_ITERATIONS,
            disp=False,
            skip_hessian=True,
            warn_convergence=False,
        )
        return posterior.at(found.params)

    def covariance(self, solution: Solution) -> tuple[Floats, bool]:
        """The inverse of the observed information, and whether the solution is a true maximum."""
        observed = np.diag([c.deviation**-2 for c in solution.coefficients]) - self._hessian(
            solution
        )
        peaked = bool(np.all(np.linalg.eigvalsh(observed) > 0))
        covariance = np.linalg.inv(observed if peaked else solution.information).astype(np.float64)
        score = solution.posterior_score
        return covariance, peaked and float(score @ covariance @ score) < _CONVERGED**2

    def _hessian(self, solution: Solution) -> Floats:
        """Lives are independent, so one difference for each slot serves all its coefficients."""
        coefficients = solution.coefficients
        matrix = np.zeros((len(coefficients), len(coefficients)))
        for state, slot in {(c.state, c.slot) for c in coefficients}:
            if not solution.gradient[:, state - 1, slot].any():
                continue
            self.heartbeat()
            moved = solution.predictors.copy()
            moved[:, state - 1, slot] += _DIFFERENCE
            slopes = (self.likelihood(moved)[1] - solution.gradient) / _DIFFERENCE
            changes = replace(solution, gradient=slopes).scores(coefficients)
            for row, c in enumerate(coefficients):
                if (c.state, c.slot) == (state, slot):
                    matrix[row] = c.column @ changes
        return (matrix + matrix.T) / 2


class _Posterior(GenericLikelihoodModel):  # type: ignore[misc]
    """The likelihood times the prior, on axes that are about one standard error long.

    On such axes BFGS starts with nearly the right curvature, and needs only a few steps.
    """

    def __init__(self, regression: Regression, start: Solution) -> None:
        self._regression, self._start = regression, start
        informed = start.scores(start.coefficients).any(axis=0) | (start.posterior_score != 0)
        self.size = int(informed.sum())
        # The added unit keeps a first step modest along axes that the records say little of.
        information = start.information[np.ix_(informed, informed)] + np.eye(self.size)
        strengths, directions = np.linalg.eigh(information)
        self.axes = np.zeros((len(informed), self.size))
        self.axes[informed] = directions / np.sqrt(np.maximum(strengths, 1))
        self._latest = np.zeros(self.size), start
        # The records are in the likelihood; statsmodels needs only the number of parameters.
        super().__init__(np.zeros(1), np.zeros((1, self.size or 1)), hasconst=False)
        self.df_model, self.df_resid = self.size, 1 - self.size

    def at(self, params: Floats) -> Solution:
        if not np.array_equal(params, self._latest[0]):
            values = self._start.values + self.axes @ params
            self._latest = (
                params.copy(),
                self._regression.evaluate(self._start.coefficients, values),
            )
        return self._latest[1]

    def loglike(self, params: Floats, *_: Any) -> float:
        return self.at(params).log_posterior - self._start.log_posterior

    def score(self, params: Floats, *_: Any) -> Floats:
        return self.at(params).posterior_score @ self.axes
