"""The side bar, built from the `SIDEBAR` of each page module."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

from keelplan.service.airports.tables import AirportRow
from keelplan.service.api.roles import Caller, Role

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
