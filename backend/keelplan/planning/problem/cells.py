"""Cells: everything that a facility's future depends on, and the moves between them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.deterioration.model import Model, level_of
from keelplan.deterioration.transitions import transition_probabilities
from keelplan.network.actions import surfaces_reached
from keelplan.network.records import Attribute, Facility
from keelplan.notices import Notice
from keelplan.planning.scenario import Scenario

BINS = 8

Traits = tuple[tuple[str, Attribute], ...]
"""The covariates that the model uses, beyond the surface."""


def shared_traits(
    facilities: Sequence[Facility], model: Model
) -> tuple[list[Traits], list[Notice]]:
    """Each facility's traits, with numbers grouped into bins, and a notice that states the bins."""
    known = [facility.covariates for facility in facilities]
    traits: list[dict[str, Attribute]] = [{} for _ in facilities]
    for column, levels in model.levels.items():
        for own, covariates in zip(traits, known, strict=True):
            if column != "surface" and level_of(covariates.get(column, "")) in levels:
                own[column] = covariates[column]
    notices = []
    for column in model.numeric_columns:
        # With no typical value, only facilities whose durations never use the column may lack it.
        blank = model.typical_values.get(column, 0.0)
        cells = (covariates.get(column, blank) for covariates in known)
        values = [blank if isinstance(cell, str) else float(cell) for cell in cells]
        if len(set(values)) > BINS:
            values = _bin_means(values)
            notices.append(_binned(column, values))
        for own, value in zip(traits, values, strict=True):
            own[column] = value
    return [tuple(own.items()) for own in traits], notices


def _bin_means(values: list[float]) -> list[float]:
    edges = np.quantile(values, np.arange(1, BINS) / BINS)
    _, bins = np.unique(np.searchsorted(edges, values), return_inverse=True)
    means = np.bincount(bins, values) / np.bincount(bins)
    return [float(mean) for mean in means[bins]]


def _binned(column: str, values: list[float]) -> Notice:
    means = ", ".join(f"{value:.4g}" for value in sorted(set(values)))
    return Notice(
        "covariate_binned",
        f"For planning, facilities are sorted by {column} into groups of about equal count, and "
        f"each takes its group's mean: {means}.",
        column=column,
    )


DROPS = 3
"""A year ends with no drop, one or two."""


class SoFar(NamedTuple):
    """What the records say of the plan's first year. Only a facility's first cell has any."""

    months: int = 0
    """Gone by its last rating or renewal, so that it wears only for the rest."""
    upkeep: tuple[str, ...] = ()
    """The minor work that it has had. Of this and any more, the strongest acts for the year."""
    renewed: bool = False


class CellKey(NamedTuple):
    family: int
    surface: str
    state: int
    """From 0, the best."""
    age: int
    so_far: SoFar = SoFar()


@dataclass(frozen=True, slots=True)
class Cells:
    """A cell is a family, a surface, a state and whole years in that state.

    A family is what no action changes: the model's covariates, any committed or forbidden work,
    and what the standard makes of its condition at the horizon.
    """

    surfaces: tuple[str, ...]
    traits: tuple[Traits, ...]
    """Of each family."""
    so_fars: tuple[SoFar, ...]
    family: Ints
    surface: Ints
    state: Ints
    """From 0, the best."""
    age: Ints
    so_far: Ints
    next_cell: Ints
    """`[action, cell, drops]`: where the year ends. Major work leads to a new pavement's cell."""
    chance: Floats
    """`[action, cell, drops]`."""

    def __len__(self) -> int:
        return len(self.state)

    @property
    def renewed(self) -> Flags:
        """`[cell]`: a renewal is on record for the first year."""
        return np.array([so_far.renewed for so_far in self.so_fars])[self.so_far]

    def expected(self, value: Floats) -> Floats:
        """The mean a year later of a `value` on `[..., cell]`, as `[..., action, cell]`."""
        return np.asarray((value[..., self.next_cell] * self.chance).sum(axis=-1))

    def runs_of_ages(self) -> Iterator[tuple[slice, dict[str, str | float], int, SoFar]]:
        """Each stretch of cells that differ only in age, with what they have in common."""
        changes = np.diff(np.stack([self.family, self.surface, self.state, self.so_far])).any(
            axis=0
        )
        firsts = [0, *(np.flatnonzero(changes) + 1)]
        for first, end in zip(firsts, [*firsts[1:], len(self)], strict=True):
            traits, surface = self.traits[self.family[first]], self.surfaces[self.surface[first]]
            state, so_far = int(self.state[first]), self.so_fars[self.so_far[first]]
            yield slice(first, end), {**dict(traits), "surface": surface}, state, so_far


def build_cells(
    starts: Sequence[CellKey], traits: Sequence[Traits], scenario: Scenario, model: Model
) -> tuple[Cells, Mapping[CellKey, int]]:
    """Every cell that the horizon can reach from `starts`, and the number of each."""
    keys = sorted({*starts, *_reachable(starts, scenario)}, key=lambda key: (key.so_far, key))
    number = {key: index for index, key in enumerate(keys)}
    surfaces = tuple(sorted({key.surface for key in keys}))
    so_fars = tuple(sorted({key.so_far for key in keys}))
    next_cell = _next_cells(keys, number, scenario)
    cells = Cells(
        surfaces,
        tuple(traits),
        so_fars,
        family=np.array([key.family for key in keys]),
        surface=np.array([surfaces.index(key.surface) for key in keys]),
        state=np.array([key.state for key in keys]),
        age=np.array([key.age for key in keys]),
        so_far=np.array([so_fars.index(key.so_far) for key in keys]),
        next_cell=next_cell,
        chance=np.empty(next_cell.shape),
    )
    cells.chance[:] = drop_chances(cells, scenario, model)
    return cells, number


def drop_chances(cells: Cells, scenario: Scenario, model: Model) -> Floats:
    """`[action, cell, drops]` under `model`, by equations (6) to (8)."""
    chance = np.zeros(cells.next_cell.shape)
    with_effect = model.actions
    for span, covariates, state, so_far in cells.runs_of_ages():
        drops = partial(_drops, model, covariates, state, cells.age[span], 1 - so_far.months / 12)
        had = [drops(name) for name in so_far.upkeep if name in with_effect]
        chance[:, span] = max(had or [drops(None)], key=_staying)
        for index, action in enumerate(scenario.actions, 1):
            if covariates["surface"] not in action.surfaces:
                continue
            if action.renews:
                chance[index, span] = (1.0, 0.0, 0.0)
            elif action.name in with_effect:
                chance[index, span] = max([drops(action.name), *had], key=_staying)
    return chance


def _staying(drops: Floats) -> float:
    return float(drops[:, 0].sum())


def _drops(
    model: Model,
    covariates: Mapping[str, str | float],
    state: int,
    ages: Ints,
    years: float,
    action: str | None,
) -> Floats:
    if not years:
        return np.eye(1, DROPS)
    by_state = transition_probabilities(model, covariates, state + 1, ages, action, years=years)[
        :, state:
    ]
    drops = np.zeros((len(ages), DROPS))
    drops[:, : by_state.shape[1]] = by_state[:, :DROPS]
    return drops


def _reachable(starts: Sequence[CellKey], scenario: Scenario) -> Iterator[CellKey]:
    worst = scenario.state_count - 1
    minor = [action for action in scenario.actions if not action.renews and action.becomes]
    ages: dict[tuple[int, str, int], set[int]] = defaultdict(set)
    for family, surface, state, age, _ in set(starts):
        for kept in surfaces_reached([surface], minor):
            ages[family, kept, state].update(range(age, age + scenario.years + 1))
    for family, first_surface in {key[:2] for key in ages}:
        for surface in surfaces_reached([first_surface], scenario.actions):
            for state in range(worst + 1):
                ages[family, surface, state].update(range(scenario.years + 1))
    for (family, surface, state), found in ages.items():
        yield from (CellKey(family, surface, state, a) for a in (found if state < worst else [0]))


def _next_cells(keys: Sequence[CellKey], number: Mapping[CellKey, int], scenario: Scenario) -> Ints:
    worst = scenario.state_count - 1
    next_cell = np.empty((len(scenario.actions) + 1, len(keys), DROPS), dtype=np.int64)

    def decayed(key: CellKey, surface: str) -> list[int]:
        family, _, state, age, so_far = key
        drops = [number[CellKey(family, surface, min(state + d, worst), 0)] for d in (0, 1, 2)]
        # An age with no successor is only ever reached as the horizon ends.
        same_age = number.get(CellKey(family, surface, state, age), drops[0])
        return [
            number.get(CellKey(family, surface, state, age + (so_far.months <= 6)), same_age),
            *drops[1:],
        ]

    next_cell[:] = [decayed(key, key.surface) for key in keys]
    for index, action in enumerate(scenario.actions, 1):
        for cell, key in enumerate(keys):
            if key.surface not in action.surfaces:
                continue
            if action.renews:
                renewed = CellKey(key.family, action.becomes or key.surface, 0, 0)
                next_cell[index, cell] = number[renewed]
            elif action.becomes:
                next_cell[index, cell] = decayed(key, action.becomes)
    return next_cell
