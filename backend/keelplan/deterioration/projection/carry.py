"""Carrying lives forward from their last rating, with no more work."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.likelihood.chain import rating_chances
from keelplan.deterioration.likelihood.predictors import EFFECTS, shape_of
from keelplan.deterioration.likelihood.stay import Stay, log_ages
from keelplan.deterioration.lives import Life
from keelplan.deterioration.model import Noise
from keelplan.deterioration.projection.reading import progress_steps, reading_weights, states_of
from keelplan.deterioration.projection.standing import Standing
from keelplan.deterioration.upkeep import acting_at, acting_between

DATE = 24
"""The index of the edge that falls on the date asked for."""
BEYOND = np.array([0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 55, 80])
"""The later edges, in years after that date."""


class Future:
    """Cells of time after a batch's last ratings. Arrays over cells end with an open one.

    Minor work on file acts up to the date. With `runs_on`, treatments act for as long as they last.
    """

    def __init__(
        self,
        standing: Standing,
        until: Floats,
        lives: Sequence[Life],
        predictors: Floats,
        actions: Sequence[str],
        runs_on: bool = True,
    ) -> None:
        self.standing = standing
        self.lives: list[Life] = [lives[row] for row in standing.rows]
        self.predictors = predictors[standing.rows]
        elapsed = np.maximum(until - standing.times, 0)[:, None]
        self.edges = np.hstack([elapsed * np.linspace(0, 1, DATE + 1), elapsed + BEYOND])
        ends = np.hstack([self.edges[:, 1:], 2 * self.edges[:, -1:]])
        self.middles = (self.edges + ends) / 2
        rated, lasting = standing.times[:, None], any(life.treatments for life in self.lives)
        if lasting:
            self._acting = acting_between(self.lives, actions, rated + self.edges)
        else:
            self._acting = acting_at(self.lives, actions, rated + self.middles[:, :-1])
        self.runs_on = runs_on and lasting and self._acting is not None
        if self._acting is not None and not self.runs_on:
            self._acting[:, DATE:] = 0

    def untreated_exits(self, state: int) -> Floats:
        """`[life, age, cell]`: the chance of being in `state` at that age, and of leaving then."""
        ages = log_ages(-self.standing.ages[state], self.edges)
        stay = Stay(self.predictors[:, state], ages, None, from_first_edge=True)
        return self.standing.chances[state][:, :, None] * stay.exits

    def hazard_factors(self, state: int) -> Floats:
        """`[life, cell]`: what minor work multiplies the hazard by. There must be some."""
        assert self._acting is not None
        own = self.predictors[:, state]
        effects = np.einsum("lca,la->lc", self._acting, own[:, EFFECTS])
        factors: Floats = np.exp(np.clip(-shape_of(own)[:, None] * effects, -50, 50))
        return factors

    def treated(self, state: int, exits: Floats) -> Floats:
        """`[life, cell]` exits, slowed by the minor work on file since the last rating."""
        if self._acting is None:
            return exits
        factors = self.hazard_factors(state)
        staying = still_there(exits) + 1e-300
        kept = np.cumprod((staying[:, 1:] / staying[:, :-1]) ** factors, axis=1)
        slowed: Floats = staying[:, :1] * -np.diff(kept, prepend=1, append=0)
        return slowed

    def later_stay(self, state: int) -> Stay:
        """For those who enter `state` in each cell."""
        return Stay(self.predictors[:, state], log_ages(self.middles, self.edges), self._acting)

    def rating_chances(self) -> Floats:
        """`[rated, true]`."""
        return np.exp(rating_chances(self.predictors[0])[0])


@dataclass(frozen=True, slots=True)
class Carried:
    """A batch's future, given all its ratings. Arrays are `[life, state, ...]`, from state 0."""

    future: Future
    own_exits: Floats
    """`[.., cell]`: it was in the state at its last rating, and leaves in that cell."""
    own_ages: Floats
    """Its mean age in the state then."""
    newcomers: Floats
    """`[.., cell]`: it enters the state in that cell, and is still there on the date."""
    chances: Floats
    """`[.., edge]`: it is in the state at that edge. The worst is included."""

    def as_rated(self, noise: Noise) -> Floats:
        """`[life, state]`: what an inspection on the date would find, where misrating is known."""
        chances = self.chances[:, :, DATE]
        return chances @ self.future.rating_chances().T if noise.bands else chances


def carry(future: Future, min_pci: Sequence[int], noise: Noise) -> Carried:
    own_exits, own_ages, worst = _after_last_rating(future, min_pci, noise)
    newcomers = np.zeros_like(own_exits)
    chances = np.zeros((len(worst), len(min_pci) + 1, own_exits.shape[2]))
    leaving = np.zeros_like(own_exits[:, 0])
    for state in range(len(min_pci)):
        arriving, leaving = leaving, own_exits[:, state]
        chances[:, state] = still_there(leaving)
        if state:
            stay = future.later_stay(state)
            there = np.triu(arriving[:, :, None] * stay.survival, 1)  # [life, entry, edge]
            newcomers[:, state] = there[:, :, DATE]
            chances[:, state] += there.sum(axis=1)
            leaving = leaving + (arriving[:, None, :] @ stay.exits)[:, 0]
    chances[:, -1] = worst[:, None] + leaving.cumsum(axis=1) - leaving
    return Carried(future, own_exits, own_ages, newcomers, chances.clip(0, 1))


def still_there(exits: Floats) -> Floats:
    """At each edge, from the chances of leaving in each cell."""
    return exits[..., ::-1].cumsum(axis=-1)[..., ::-1]


def _after_last_rating(
    future: Future, min_pci: Sequence[int], noise: Noise
) -> tuple[Floats, Floats, Floats]:
    standing = future.standing
    worst, weights = standing.worst, None
    if standing.pci is not None:
        by_band = future.rating_chances()[states_of(standing.pci, min_pci)]
        weights = by_band[:, :, None] * reading_weights(standing.pci, min_pci, noise)
        worst = worst * weights[:, -1, 0]
    exits, ages = [], []
    for state, own_ages in enumerate(standing.ages):
        joint = future.untreated_exits(state)
        if weights is not None:
            steps = progress_steps(own_ages, future.middles)
            joint *= weights[np.arange(len(steps))[:, None, None], state, steps]
        by_age = joint.sum(axis=2) + 1e-300
        ages.append((by_age * own_ages).sum(axis=1) / by_age.sum(axis=1))
        exits.append(future.treated(state, joint.sum(axis=1)))
    stacked = np.stack(exits, axis=1)
    total = stacked.sum(axis=(1, 2)) + worst
    return stacked / total[:, None, None], np.stack(ages, axis=1), worst / total
