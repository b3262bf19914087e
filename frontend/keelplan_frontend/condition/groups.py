"""Facilities taken together: a branch, a use, or the whole airport."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from itertools import pairwise

from keelplan_frontend.condition.facilities import FacilityCondition
from keelplan_frontend.design.formats import natural_key
from keelplan_frontend.design.palette import PCI_BANDS, pci_band_index

USES = ("runway", "taxiway", "apron", "helipad", "roadway")
"""In order of importance. Other uses follow."""


@dataclass(frozen=True)
class Group:
    """Shares are of their whole area, rated or not."""

    name: str
    members: Sequence[FacilityCondition]

    @cached_property
    def area_m2(self) -> float:
        return sum(one.facility.area_m2 for one in self.members)

    @cached_property
    def pci(self) -> float | None:
        """Weighted by area, over what is rated."""
        rated = [(one.pci, one.facility.area_m2) for one in self.members if one.pci is not None]
        area_m2 = sum(area for _, area in rated)
        return sum(pci * area for pci, area in rated) / area_m2 if area_m2 else None

    @cached_property
    def band_shares(self) -> tuple[float, ...]:
        bands = self._shares(lambda one: None if one.pci is None else pci_band_index(one.pci))
        return tuple(bands[band] for band in range(len(PCI_BANDS)))

    def state_shares(self, state_count: int) -> tuple[float, ...]:
        return tuple(self._by_state[state] for state in range(1, state_count + 1))

    @cached_property
    def last_inspected(self) -> str | None:
        return max((one.inspected for one in self.members if one.inspected), default=None)

    @cached_property
    def inspection_due(self) -> date | None:
        """The first of its facilities'. None if any has never been inspected."""
        days = [one.inspection_due for one in self.members]
        return min(filter(None, days)) if days and all(days) else None

    @cached_property
    def yearly_steps(self) -> dict[str, tuple[float, float]]:
        """By year, what its ratings added to the sum of PCI times area, and to the area rated."""
        steps: dict[str, tuple[float, float]] = {}
        for one in self.members:
            area_m2 = one.facility.area_m2
            for (before, was), (day, pci) in pairwise([("", 0.0), *one.ratings]):
                points, rated_m2 = steps.get(day[:4], (0.0, 0.0))
                steps[day[:4]] = (points + (pci - was) * area_m2, rated_m2 + (not before) * area_m2)
        return steps

    @property
    def is_rated(self) -> bool:
        return any(one.state for one in self.members)

    @property
    def use(self) -> str | None:
        return self.members[0].facility.use

    @cached_property
    def _by_state(self) -> dict[int | None, float]:
        return self._shares(lambda one: one.state)

    def _shares(self, key: Callable[[FacilityCondition], int | None]) -> dict[int | None, float]:
        shares: dict[int | None, float] = defaultdict(float)
        for one in self.members:
            shares[key(one)] += one.facility.area_m2 / self.area_m2
        return shares


def use_rank(use: str | None) -> tuple[int, str]:
    name = (use or "").lower()
    return (USES.index(name) if name in USES else len(USES) + (not name), name)


def by_use(facilities: Iterable[FacilityCondition]) -> list[Group]:
    members = _gathered(facilities, lambda one: one.facility.use or "")
    return [Group(use, members[use]) for use in sorted(members, key=use_rank)]


def by_branch(facilities: Iterable[FacilityCondition]) -> list[Group]:
    members = _gathered(facilities, lambda one: one.facility.branch)
    groups = (_branch(name, tuple(found)) for name, found in members.items())
    return sorted(groups, key=lambda group: (use_rank(group.use), natural_key(group.name)))


@lru_cache(maxsize=2048)
def _branch(name: str, members: tuple[FacilityCondition, ...]) -> Group:
    """A branch that an edit did not touch keeps the figures that it has worked out."""
    return Group(name, members)


def _gathered(
    facilities: Iterable[FacilityCondition], key: Callable[[FacilityCondition], str]
) -> dict[str, list[FacilityCondition]]:
    members = defaultdict(list)
    for one in facilities:
        members[key(one)].append(one)
    return members
