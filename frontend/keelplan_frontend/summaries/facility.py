"""What a plan says of one facility."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from keelplan.network.actions import DO_NOTHING

_WORTH_MENTIONING = 0.1
_YEARS_TOLD = 5


@dataclass(frozen=True, slots=True)
class LaterWork:
    year: int
    action: str
    chance: float


@dataclass(frozen=True, slots=True)
class Advice:
    action: str | None
    """In the first year. None for no work."""
    cost: float
    reason: Mapping[str, Any] | None
    later: list[LaterWork]
    """In the next years, the likeliest of each year first."""


def advice_of(planned: Mapping[str, Any], start_year: int) -> Advice:
    """`planned` holds the facility's entries in each of the plan's lists, as JSON."""
    (first,), (future,) = planned["first_year"], planned["facilities"]
    later = [
        LaterWork(start_year + at, action, chance)
        for action, chances in future["action_chance"].items()
        for at, chance in enumerate(chances[1:_YEARS_TOLD], 1)
        if action != DO_NOTHING and chance >= _WORTH_MENTIONING
    ]
    return Advice(
        None if first["action"] == DO_NOTHING else first["action"],
        first["cost"],
        next(iter(planned.get("reasons", ())), None),
        sorted(later, key=lambda work: (work.year, -work.chance)),
    )
