"""Finding one's way: the sidebar, and the three steps from an empty airport to its first plan."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from keelplan.service.airports.tables import AirportRow, FacilityRow
from keelplan.service.api.roles import Caller, Role
from keelplan.service.plans.tables import PlanRow
from keelplan.service.scenarios.tables import ScenarioRow

Group = Literal["Condition", "Planning", "Records", "Installation"]


@dataclass(frozen=True, slots=True)
class SidebarEntry:
    label: str
    path: str
    """Under the airport's address, but from the root in the group `Installation`."""
    icon: str
    group: Group
    order: int = 50
    role: Role | None = None
    also: tuple[str, ...] = ()
    """Other paths that count as being here."""


@dataclass(frozen=True, slots=True)
class SidebarLink:
    label: str
    href: str
    icon: str
    current: bool


def sidebar_links(
    entries: Iterable[SidebarEntry], caller: Caller, airport: AirportRow | None, path: str
) -> dict[str, list[SidebarLink]]:
    """The entries that the caller can use, by group."""
    groups: dict[str, list[SidebarLink]] = {}
    for entry in sorted(entries, key=lambda e: (get_args(Group).index(e.group), e.order)):
        place = None if entry.group == "Installation" else airport
        if place is None and entry.group != "Installation":
            continue
        if entry.role and not caller.may(entry.role, place.id if place else None):
            continue
        root = f"/airports/{place.code}" if place else ""
        link = SidebarLink(entry.label, root + entry.path, entry.icon, _is_at(entry, root, path))
        groups.setdefault(entry.group, []).append(link)
    return groups


def _is_at(entry: SidebarEntry, root: str, path: str) -> bool:
    here = path.lower()
    if entry.path in ("", "/airports"):  # Every page of an airport lies under these two.
        return here == (root + entry.path).lower()
    return any(f"{here}/".startswith(f"{root}{own}/".lower()) for own in (entry.path, *entry.also))


_STEPS = (
    (FacilityRow, "import", "Import your records", "Workbooks, PAVER exports, GIS"),
    (ScenarioRow, "scenarios", "Set the budget", "And the kind of airport"),
    (PlanRow, "plans", "Make the plan", "What to repair, how and when"),
)
_FIRST_TIME = {"scenarios": "/first", "plans": "/new"}
"""Straight to the form, where the list would be empty."""


@dataclass(frozen=True, slots=True)
class Step:
    path: str
    title: str
    text: str
    done: bool
    is_next: bool


def first_steps(session: Session, airport: AirportRow, section: str) -> list[Step]:
    """Nothing once there is a plan, or in a `section` of the site that is not on the way."""
    if section not in ("", *(step[1] for step in _STEPS)):
        return []
    tests = (exists().where(table.airport_id == airport.id) for table, *_ in _STEPS)
    done = [bool(found) for found in session.execute(select(*tests)).one()]
    if done[-1]:
        return []
    return [
        Step(
            f"/{own}{'' if done[place] else _FIRST_TIME.get(own, '')}",
            title,
            text,
            done[place],
            place == done.index(False),
        )
        for place, (_, own, title, text) in enumerate(_STEPS)
    ]
