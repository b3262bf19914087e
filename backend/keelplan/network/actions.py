"""M&R actions: what can be done to a facility, and what it costs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

DO_NOTHING = "do_nothing"


def freeze_lists(data: Any) -> None:
    """For `__post_init__`: frozen data holds tuples, but a list is what one types in a notebook."""
    for field in fields(data):
        if isinstance(value := getattr(data, field.name), list):
            object.__setattr__(data, field.name, tuple(value))


@dataclass(frozen=True, slots=True)
class Action:
    """A major action renews a facility; a minor one slows its decline for a year."""

    name: str
    kind: Literal["major", "minor"]
    surfaces: tuple[str, ...]
    unit_cost: float | tuple[float, ...]
    """One cost, or one for each state: the paper's c(s, a)."""
    extent: float = 1.0
    """Units of the action for each m2 of the facility."""
    becomes: str | None = None

    def __post_init__(self) -> None:
        freeze_lists(self)

    @property
    def is_major(self) -> bool:
        return self.kind == "major"

    @property
    def renews(self) -> bool:
        """It begins a new life."""
        return self.is_major

    @property
    def closes(self) -> bool:
        """It closes its branch."""
        return self.is_major

    def cost_per_m2(self, state: int) -> float:
        by_state = self.unit_cost
        return self.extent * (by_state[state - 1] if isinstance(by_state, tuple) else by_state)


def renewing_actions(actions: Iterable[Action]) -> set[str]:
    return {action.name for action in actions if action.renews}


def surfaces_reached(surfaces: Iterable[str], actions: Sequence[Action]) -> set[str]:
    """These surfaces, and every one that the actions can turn them into."""
    reached = set(surfaces)
    for _ in actions:
        reached |= {a.becomes for a in actions if a.becomes and reached.intersection(a.surfaces)}
    return reached


PAPER_ACTIONS = (
    Action("asphalt_overlay", "major", ("PCC", "APC"), 64.13, becomes="APC"),
    Action("pcc_slab_replacement", "major", ("PCC",), 433.95),
    Action("apc_patching", "minor", ("APC",), 339.48, extent=0.008),
    Action("apc_crack_sealing", "minor", ("APC",), 14.76, extent=0.08),
    Action("pcc_patching", "minor", ("PCC",), 717.26, extent=0.0025),
)
"""The paper's Table 3. It does not give the extents, which are assumed."""
