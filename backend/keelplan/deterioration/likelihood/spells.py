"""The paper's method (4.1): spells with a drop placed midway, and their likelihood (eq. 5)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.likelihood.predictors import (
    EFFECTS,
    LOG_SCALE,
    LOG_SHAPE,
    shape_of,
)
from keelplan.deterioration.lives import Life
from keelplan.deterioration.model import FitMethod
from keelplan.deterioration.upkeep import Window, work_windows

_SHORTEST_YEARS = 1 / 730
_LOG_HUGE = 200.0


@dataclass(frozen=True, slots=True)
class Spell:
    state: int
    start: float
    end: float
    dropped: bool
    """False where it is right-censored at `end`."""
    start_known: bool = True
    """False where `start` is only the first time that the state was seen."""


def spells_of(life: Life) -> list[Spell]:
    """A life's spells, the one that it is still in last. A rise in state is passed over.

    One drop is placed midway between two inspections; several are spaced equally between them.
    """
    seen = [(rating.time, rating.state) for rating in life.ratings]
    if life.origin is not None:
        seen.insert(0, (life.origin, life.first_state))
    spells = []
    (start, state), known = seen[0], life.origin is not None
    for (before, _), (after, reached) in pairwise(seen):
        drops = max(reached - state, 0)
        for drop in range(1, drops + 1):
            end = before + (after - before) * drop / (drops + 1)
            spells.append(Spell(state, start, end, True, known))
            start, state, known = end, state + 1, True
    return [*spells, Spell(state, start, seen[-1][0], False, known)]


def usable_spells(life: Life, state_count: int, method: FitMethod) -> list[Spell]:
    """Those that tell a method anything. The midpoint method needs to know when they began."""
    return [
        spell
        for spell in spells_of(life)
        if (spell.start_known or method == "interval")
        and spell.state < state_count
        and spell.end - spell.start > _SHORTEST_YEARS * (not spell.dropped)
    ]


class SpellLikelihood:
    """Spells are split where minor work starts or stops acting, which is exact under eq. (4)."""

    def __init__(self, lives: Sequence[Life], state_count: int, actions: Sequence[str]) -> None:
        rows = [
            (index, spell.state - 1, *piece)
            for index, life in enumerate(lives)
            for spell in usable_spells(life, state_count, "midpoint")
            for piece in _pieces(spell, work_windows(life, actions), len(actions))
        ]
        table = np.array(rows, dtype=float).reshape(len(rows), 5 + len(actions))
        self._where = (table[:, 0].astype(int), table[:, 1].astype(int))
        self._begun = table[:, 2] > 0
        self._log_ages = np.log(np.maximum(table[:, 2:4], 1e-12))  # [piece, start or end]
        self._dropped = table[:, 4]
        self._acting = table[:, 5:]  # [piece, action]

    def __call__(self, predictors: Floats) -> tuple[Floats, Floats]:
        by_state, gradient = self.by_state(predictors)
        return by_state.sum(axis=1), gradient

    def by_state(self, predictors: Floats) -> tuple[Floats, Floats]:
        """The log-likelihood as `[life, state - 1]`, and its gradient."""
        own = predictors[self._where]
        shape = shape_of(own)
        log_scale = own[:, LOG_SCALE] + (own[:, EFFECTS] * self._acting).sum(axis=1)
        log_hazards = np.minimum(shape[:, None] * (self._log_ages - log_scale[:, None]), _LOG_HUGE)
        hazards = np.exp(log_hazards)
        hazards[:, 0] *= self._begun
        exposure = hazards[:, 1] - hazards[:, 0]
        log_rate = np.log(shape) + log_hazards[:, 1] - self._log_ages[:, 1]
        slopes = np.zeros_like(own)
        slopes[:, LOG_SCALE] = shape * (exposure - self._dropped)
        slopes[:, LOG_SHAPE] = (
            self._dropped * (1 + log_hazards[:, 1]) - np.diff(hazards * log_hazards)[:, 0]
        )
        slopes[:, EFFECTS] = slopes[:, [LOG_SCALE]] * self._acting
        values, gradient = np.zeros(predictors.shape[:2]), np.zeros_like(predictors)
        np.add.at(values, self._where, self._dropped * log_rate - exposure)
        np.add.at(gradient, self._where, slopes)
        return values, gradient


def _pieces(spell: Spell, windows: Sequence[Window], actions: int) -> list[tuple[float, ...]]:
    """(age at the start, age at the end, whether it ends in the drop, each action's term)."""
    inner = {edge for *edges, _ in windows for edge in edges if spell.start < edge < spell.end}
    pieces = []
    for start, end in pairwise([spell.start, *sorted(inner), spell.end]):
        on = {action for first, last, action in windows if first < end <= last}
        terms = (float(action in on) for action in range(actions))
        dropped = float(spell.dropped and end == spell.end)
        pieces.append((start - spell.start, end - spell.start, dropped, *terms))
    return pieces
