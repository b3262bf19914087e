"""Groups: the lives behind one duration, and the coefficients that it may have.

Asphalt surfaces share a duration in each state, and so do concrete ones. Within each, `surface`
is a covariate like any other, so a surface with few records borrows from its kin.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.covariates import (
    Term,
    contrasts,
    indicator_term,
    levels_by_count,
    numeric_term,
)
from keelplan.deterioration.fitting.prior import Belief, Prior, life_factor_belief
from keelplan.deterioration.fitting.regression import Coefficient
from keelplan.deterioration.fitting.sample import Sample
from keelplan.deterioration.likelihood.predictors import EFFECTS, LOG_SCALE, LOG_SHAPE
from keelplan.deterioration.likelihood.spells import Spell
from keelplan.deterioration.lives import Life
from keelplan.deterioration.model import ACTION, INTERCEPT, Model, Part
from keelplan.deterioration.published import is_concrete
from keelplan.deterioration.support import acts_on
from keelplan.deterioration.upkeep import work_windows

PARTS: tuple[Part, Part] = ("log_scale", "log_shape")
Block = tuple[Coefficient, ...]
"""Coefficients that enter a specification together: one column's, on scale or on shape."""


@dataclass(frozen=True, eq=False)
class Group:
    sample: Sample
    state: int
    surfaces: tuple[str, ...]
    prior_model: Model
    shrink: bool

    @cached_property
    def spells(self) -> dict[int, Spell]:
        """By the life's index."""
        return {
            index: spell
            for index in np.flatnonzero(self._members).tolist()
            for spell in self.sample.spells[index]
            if spell.state == self.state
        }

    @cached_property
    def lives(self) -> list[Life]:
        return [self.sample.lives[index] for index in self.spells]

    @cached_property
    def events(self) -> int:
        return sum(spell.dropped for spell in self.spells.values())

    @cached_property
    def treated(self) -> Counter[str]:
        """How many spells each minor action acted on."""
        names = [action.name for action in self.sample.minor_actions]
        return Counter(
            names[action]
            for life, spell in zip(self.lives, self.spells.values(), strict=True)
            for action in {
                action
                for start, end, action in work_windows(life, names)
                if spell.start < end and start < spell.end
            }
        )

    @property
    def leans_on_prior(self) -> bool:
        """A scale and a shape cannot be told from fewer than two drops, whatever was asked."""
        return self.shrink or self.events < 2

    @cached_property
    def reference_surface(self) -> str:
        if self.lives:
            return levels_by_count(self.lives, "surface")[0][0]
        return "PCC" if is_concrete(self.surfaces[0]) else "APC"

    def base(self, columns: Sequence[str]) -> Block:
        """The intercepts, and the terms that the prior brings."""
        return tuple(c for part in PARTS for c in self._base(part, columns))

    def column_block(self, part: Part, column: str, named: bool) -> Block:
        if column in self.sample.typical_values:
            terms = [self._term(column)]
        else:
            terms = [self._term(f"{column}={x}") for x in contrasts(self.lives, column, named)]
        return tuple(self._coefficient(part, term) for term in terms)

    def action_blocks(self) -> list[Block]:
        return [(self._action(name),) for name in sorted(self.treated.keys() - self._life_factors)]

    def _base(self, part: Part, columns: Sequence[str]) -> Iterator[Coefficient]:
        inherited, shift = [], 0.0
        usable = {a.name for a in self.sample.minor_actions if set(a.surfaces) & {*self.surfaces}}
        for name, value in self._prior.terms(part).items():
            column, equals, level = name.partition("=")
            numeric = column in self.sample.typical_values
            if column == ACTION:
                wanted = self.leans_on_prior or level not in self.treated
                if wanted and level in usable - self._life_factors.keys() and part == "log_scale":
                    inherited.append(self._action(level))
            elif self.leans_on_prior and column in columns and numeric != bool(equals):
                inherited.append(self._coefficient(part, self._term(name)))
                shift += value * inherited[-1].centre
            elif not equals:
                shift += value * self._prior.typical_values.get(column, 0.0)
        intercept = self._coefficient(part, Term(INTERCEPT, self._members))
        yield replace(
            intercept, belief=Belief(intercept.belief.mean + shift, intercept.belief.deviation)
        )
        yield from inherited
        if part == "log_scale":
            yield from self._assumed_actions()

    def _assumed_actions(self) -> Iterator[Coefficient]:
        """Those on file have a term in every state. The rest are left to their `life_factor`."""
        lives = (life for life in self.sample.lives if life.surface in self.surfaces)
        on_file = {name for life in lives for _, name in life.minor_work}
        for name, factor in self._life_factors.items():
            if name in on_file:
                yield replace(self._action(name), belief=life_factor_belief(factor), shrunk=True)

    @cached_property
    def _life_factors(self) -> dict[str, float]:
        suited = (a for a in self.sample.minor_actions if acts_on(a, self.surfaces))
        return {action.name: action.life_factor for action in suited if action.life_factor}

    def _term(self, name: str) -> Term:
        column, equals, level = name.partition("=")
        if equals:
            return indicator_term(self.sample.lives, column, level)
        return numeric_term(self.sample.lives, column, self.sample.typical_values[column])

    def _coefficient(self, part: Part, term: Term) -> Coefficient:
        belief = self._prior.belief(part, term.name)
        return Coefficient(
            self.state,
            LOG_SCALE if part == "log_scale" else LOG_SHAPE,
            term.values * self._members,
            replace(belief, mean=belief.mean * term.spread),
            self.leans_on_prior,
            self.surfaces,
            term.name,
            term.centre,
            term.spread,
        )

    def _action(self, name: str) -> Coefficient:
        position = [action.name for action in self.sample.minor_actions].index(name)
        found = self._coefficient("log_scale", Term(f"{ACTION}={name}", self._members))
        shrunk = self.leans_on_prior or name not in self.treated
        return replace(found, slot=EFFECTS.start + position, shrunk=shrunk)

    @cached_property
    def _members(self) -> Floats:
        return np.array([life.surface in self.surfaces for life in self.sample.lives], dtype=float)

    @cached_property
    def _prior(self) -> Prior:
        return Prior(self.prior_model, self.state, self.reference_surface, self.sample.min_pci)


def groups_of(sample: Sample, surfaces: Sequence[str], prior: Model, shrink: bool) -> list[Group]:
    """By state; within a state, the family with more records first."""
    counts = Counter(is_concrete(life.surface) for life in sample.lives)
    families = [
        tuple(name for name in surfaces if is_concrete(name) == concrete)
        for concrete in sorted((False, True), key=lambda concrete: -counts[concrete])
    ]
    return [
        Group(sample, state, family, prior, shrink)
        for state in range(1, len(sample.min_pci) + 1)
        for family in families
        if family
    ]
