"""What goes into a fit: the user's choices, and the lives that tell the method anything."""

from collections.abc import Sequence
from dataclasses import dataclass

from keelplan.deterioration.covariates import typical_value
from keelplan.deterioration.likelihood.spells import Spell, usable_spells
from keelplan.deterioration.lives import Life
from keelplan.deterioration.model import FitMethod
from keelplan.network.actions import Action


@dataclass(frozen=True, slots=True)
class Choices:
    method: FitMethod
    scale_columns: Sequence[str]
    shape_columns: Sequence[str]
    named: bool
    """The user named the columns, so that even rare levels get a term."""
    search: bool


@dataclass(frozen=True)
class Sample:
    lives: Sequence[Life]
    spells: Sequence[Sequence[Spell]]
    """For each life, those that tell the method anything."""
    min_pci: tuple[int, ...]
    minor_actions: Sequence[Action]
    typical_values: dict[str, float]
    """Its keys are the numeric columns."""


def sample_of(
    lives: Sequence[Life], min_pci: tuple[int, ...], actions: Sequence[Action], choices: Choices
) -> Sample:
    seen = [
        (life, spells)
        for life in lives
        if (spells := usable_spells(life, len(min_pci) + 1, choices.method))
        or (choices.method == "interval" and len(life.ratings) > 1)
    ]
    useful = [life for life, _ in seen]
    columns = {*choices.scale_columns, *choices.shape_columns}
    means = {column: typical_value(useful, column) for column in sorted(columns)}
    return Sample(
        useful,
        [spells for _, spells in seen],
        min_pci,
        sorted((action for action in actions if not action.renews), key=lambda a: a.name),
        {column: mean for column, mean in means.items() if mean is not None},
    )
