"""Survival in one state, from many times of entry to many later times, and its derivatives."""

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.likelihood.predictors import EFFECTS, LOG_SCALE, LOG_SHAPE, shape_of

# Bounds that keep exp() finite and off its slow path, far beyond what can matter.
_LOG_HAZARD_RANGE = (-80.0, 40.0)
_LARGEST_HAZARD = 300.0
_LOG_OVERDUE = 20.0
_LOG_OF_NO_TIME = -1e4


def log_ages(entries: Floats, edges: Floats) -> Floats:
    """`[life, entry, edge]` from `[life, entry]` and `[life, edge]`."""
    ages = edges[:, None, :] - entries[:, :, None]
    logs: Floats = np.log(ages, out=np.full_like(ages, _LOG_OF_NO_TIME), where=ages > 0)
    return logs


class Stay:
    """`predictors` are one state's, `[life, slot]`; `acting` is `[life, cell, action]`.

    A cell lies between two edges. With `from_first_edge`, survival is conditional on reaching it.
    """

    def __init__(
        self,
        predictors: Floats,
        log_age: Floats,
        acting: Floats | None,
        from_first_edge: bool = False,
    ) -> None:
        self._slots = predictors.shape[1]
        self._shape = shape_of(predictors)
        self._acting = acting
        self._log_plain = log_age - predictors[:, LOG_SCALE, None, None]
        self._log_plain *= self._shape[:, None, None]
        if from_first_edge:
            # So old that it leaves at once: keep that, where the bound would make it immortal.
            self._log_plain -= np.maximum(self._log_plain[:, :, :1] - _LOG_OVERDUE, 0)
        np.clip(self._log_plain, *_LOG_HAZARD_RANGE, out=self._log_plain)
        self._plain = hazard = np.exp(self._log_plain)
        if acting is not None:
            log_factor = -self._shape[:, None] * np.einsum(
                "lca,la->lc", acting, predictors[:, EFFECTS]
            )
            self._log_factor = np.pad(np.clip(log_factor, *_LOG_HAZARD_RANGE), ((0, 0), (1, 0)))
            self._steps = np.diff(self._plain, prepend=0) * np.exp(self._log_factor)[:, None, :]
            hazard = self._steps.cumsum(axis=2)
        if from_first_edge:
            hazard = hazard - hazard[:, :, :1]
        self.survival: Floats = np.exp(-np.minimum(hazard, _LARGEST_HAZARD))
        self.exits: Floats = self.survival.copy()
        """`[life, entry, cell]`: the chance of leaving in each cell, and last, of not leaving."""
        self.exits[:, :, :-1] -= self.survival[:, :, 1:]

    def gradient(self, mass: Floats, value: Floats) -> Floats:
        """Of `mass[entry] @ exits @ value[cell]` with respect to the predictors."""
        gradient = np.zeros((len(mass), self._slots))
        loss = -np.diff(value, prepend=0)
        if self._acting is None:
            pull = self.survival * self._plain
            gradient[:, LOG_SCALE] = -self._shape * _between(mass, pull, loss)
            pull *= self._log_plain
            gradient[:, LOG_SHAPE] = _between(mass, pull, loss)
            return gradient
        by_hazard = mass[:, :, None] * self.survival * loss[:, None, :]
        by_step = by_hazard[:, :, ::-1].cumsum(axis=2)[:, :, ::-1]
        by_log_factor = (by_step * self._steps).sum(axis=1)
        steeper = np.diff(self._plain * self._log_plain, prepend=0)
        by_log_shape = (by_step * steeper).sum(axis=1) * np.exp(self._log_factor)
        gradient[:, LOG_SCALE] = -self._shape * by_log_factor.sum(axis=1)
        gradient[:, LOG_SHAPE] = (by_log_shape + by_log_factor * self._log_factor).sum(axis=1)
        by_effect = np.einsum("lc,lca->la", by_log_factor[:, 1:], self._acting)
        gradient[:, EFFECTS] = -self._shape[:, None] * by_effect
        return gradient


def _between(left: Floats, matrix: Floats, right: Floats) -> Floats:
    product: Floats = (left[:, None, :] @ matrix @ right[:, :, None])[:, 0, 0]
    return product
