"""The chance of a life's ratings, summed over every time at which it may have dropped.

A path's ratings have the chance that they would have in the worst state, times one factor for
each drop: how much likelier the ratings before that drop are in the state above it. So the sum
runs forward one state at a time, and its derivatives run back the same way.
"""

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.likelihood.grids import UNKNOWN_AGE_WEIGHTS, UNKNOWN_AGES, Grid
from keelplan.deterioration.likelihood.predictors import TOO_HIGH, TOO_LOW, YOUTH
from keelplan.deterioration.likelihood.stay import Stay

_YEARS_IN_WORST_STATE = 10.0
"""Weighs the worst state against the others where a life of unknown age has a doubtful rating."""
_TINY = 1e-290


class Chain:
    """One pass over a grid. `predictors` are its own lives'."""

    def __init__(self, grid: Grid, predictors: Floats) -> None:
        self._grid, self._predictors = grid, predictors
        self._drops = predictors.shape[1]
        self._log_chance, self._log_chance_slopes = rating_chances(predictors[0])
        seen = (grid.rated @ self._log_chance).cumsum(axis=1)  # [life, knot, true state]
        log_factors = seen[:, :, :-1] - seen[:, :, 1:]
        peaks = np.maximum(log_factors.max(axis=1), -np.inf if grid.origin_known else 0)
        self._factors = np.exp(np.maximum(log_factors - peaks[:, None, :], -300))
        self._stays: list[Stay] = []
        self._masses: list[Floats] = []
        self._exits: list[Floats] = []
        self._forward(peaks)
        self._total = self._exits[-1].sum(axis=1) + self._starts_worst + _TINY
        self.log_likelihood: Floats = np.log(self._total) + peaks.sum(axis=1) + seen[:, -1, -1]

    def gradient(self) -> Floats:
        gradient = np.zeros_like(self._predictors)
        first = self._grid.first_entries.shape[1]
        later = np.ones_like(self._exits[-1]) / self._total[:, None]
        rated_so_far = self._grid.rated.cumsum(axis=1)
        rated_above = []  # for each drop, [life, rated state]: ratings expected to precede it
        for state in reversed(range(self._drops)):
            stay, mass = self._stays[state], self._masses[state]
            value = self._spread(self._factors[:, :, state], state) * later
            gradient[:, state] = stay.gradient(mass, value)
            when = self._exits[state] * later
            rated_above.append(np.einsum("lc,lcr->lr", when, self._spread(rated_so_far, state)))
            by_entry = (stay.exits @ value[:, :, None])[:, :, 0]
            if not self._grid.origin_known:
                gradient[:, state, YOUTH] = -(mass * by_entry)[:, :first] @ UNKNOWN_AGES
            later = by_entry[:, first:]
        rated_in = np.diff([*rated_above[::-1], rated_so_far[:, -1]], axis=0, prepend=0)
        gradient[:, :, [TOO_HIGH, TOO_LOW]] = np.einsum(
            "slr,rsdk->ldk", rated_in, self._log_chance_slopes
        )
        return gradient

    def present(self) -> tuple[list[tuple[Floats, Floats]], Floats]:
        """At the last rating: for each state, ages and their chances; and the worst's chance."""
        grid, found = self._grid, []
        never = self._factors[:, -1, :]
        for state, (stay, mass) in enumerate(zip(self._stays, self._masses, strict=True)):
            chances = mass * stay.survival[:, :, -1] * never[:, state:].prod(axis=1)[:, None]
            entries = grid.later_entries[:, :-1] if state else grid.first_entries
            found.append((grid.edges[:, -1:] - entries, chances[:, : entries.shape[1]]))
        worst = self._exits[-1][:, :-1].sum(axis=1) + self._starts_worst + _TINY
        return [(ages, part / self._total[:, None]) for ages, part in found], worst / self._total

    def _forward(self, peaks: Floats) -> None:
        grid = self._grid
        # A life that starts in a later state has made its earlier drops before any rating.
        skipped = np.ones((len(peaks), self._drops + 1))
        log_skipped = -peaks.cumsum(axis=1)
        if grid.origin_known:
            begins = grid.first_states[:, None] == np.arange(self._drops + 1)
            skipped[:, 0], log_skipped = begins[:, 0], np.where(begins[:, 1:], log_skipped, -np.inf)
        skipped[:, 1:] = np.exp(log_skipped)
        for state in range(self._drops):
            own = self._predictors[:, state]
            mass = skipped[:, [state]]
            if not grid.origin_known:
                tilt = np.clip(own[:, [YOUTH]], -1, 5)
                mass = mass * UNKNOWN_AGE_WEIGHTS * np.exp(-tilt * UNKNOWN_AGES)
            if state:
                mass = np.hstack([mass, self._exits[-1]])
            stay = Stay(own, *grid.layout(first=state == 0, last=state == self._drops - 1))
            exits = (mass[:, None, :] @ stay.exits)[:, 0]
            self._stays.append(stay)
            self._masses.append(mass)
            self._exits.append(exits * self._spread(self._factors[:, :, state], state))
        self._starts_worst = skipped[:, -1] * _YEARS_IN_WORST_STATE

    def _spread(self, by_knot: Floats, state: int) -> Floats:
        """Values by knot, repeated for each of the state's cells that follows the knot."""
        if state == self._drops - 1:
            return by_knot
        return by_knot[np.arange(len(by_knot))[:, None], self._grid.knot_before]


def rating_chances(predictors: Floats) -> tuple[Floats, Floats]:
    """The log chance `[rated, true]`, and its slopes `[rated, true, drop, too high or too low]`.

    The odds of a rating are the product of those of each edge that it has wrongly crossed.
    """
    states = np.arange(len(predictors) + 1)
    rated, true, edge = states[:, None, None], states[None, :, None], states[None, None, :-1]
    crossed = np.stack([(rated <= edge) & (edge < true), (true <= edge) & (edge < rated)], axis=-1)
    log_odds = (crossed * predictors[:, [TOO_HIGH, TOO_LOW]]).sum(axis=(2, 3))
    log_chance = log_odds - np.logaddexp.reduce(log_odds, axis=0)
    return log_chance, crossed - np.einsum("rs,rsdk->sdk", np.exp(log_chance), crossed)
