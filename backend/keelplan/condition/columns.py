"""Dated records as columns. A hub has too many to make an object of each, or to parse each date."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from keelplan.arrays import Flags, Floats, Ints
from keelplan.network.dates import PartialDate


@dataclass(frozen=True, slots=True)
class Dated:
    """Inspections or work, in any order. Each column is `[record]`."""

    place: Ints
    """Of its facility, in the airport's list."""
    day: Ints
    """The place of its date in `days`."""
    pci: Floats
    """NaN for work, and for an inspection that gave none."""
    days: Sequence[str]
    """The distinct dates as ISO text, in order: such text sorts by time at any precision."""
    restores_to: Ints
    """The state that major work left. 1 for any other record."""

    @classmethod
    def of(
        cls,
        place: ArrayLike,
        dates: Sequence[str],
        pci: Floats | None = None,
        restores_to: ArrayLike = 1,
    ) -> Self:
        days = sorted(set(dates))
        given = np.full(len(dates), np.nan) if pci is None else pci
        states = np.broadcast_to(np.asarray(restores_to, np.intp), len(dates))
        return cls(np.asarray(place, np.intp), _places_in(days, dates), given, days, states)

    def where(self, wanted: Flags | Ints) -> "Dated":
        place, day, pci = self.place[wanted], self.day[wanted], self.pci[wanted]
        return Dated(place, day, pci, self.days, self.restores_to[wanted])

    def among(self, days: Sequence[str]) -> "Dated":
        """The same records, numbered by a longer list of dates."""
        return replace(self, day=_places_in(days, self.days)[self.day], days=days)

    def __add__(self, more: "Dated") -> "Dated":
        days = sorted({*self.days, *more.days})
        one, other = self.among(days), more.among(days)
        place, day = np.append(one.place, other.place), np.append(one.day, other.day)
        states = np.append(one.restores_to, other.restores_to)
        return Dated(place, day, np.append(one.pci, other.pci), days, states)

    @property
    def rated(self) -> "Dated":
        return self.where(~np.isnan(self.pci))

    @property
    def times(self) -> Floats:
        """`[record]`: the middle of its date, in decimal years."""
        return np.array([PartialDate.parse(day).middle for day in self.days])[self.day]

    @property
    def years(self) -> Ints:
        return np.array([int(day[:4]) for day in self.days], np.intp)[self.day]

    @property
    def is_last(self) -> Flags:
        """`[record]`: its facility's last, where they are in order."""
        return np.asarray(np.diff(self.place, append=-1) != 0)

    @property
    def order(self) -> Ints:
        """`[record]`: sorts by facility, then by date."""
        return self.place * len(self.days) + self.day

    def latest(self, facility_count: int) -> list[str | None]:
        """Each facility's last date."""
        last = np.full(facility_count, -1)
        np.maximum.at(last, self.place, self.day)
        days: list[str | None] = np.array([*self.days, None], object)[last].tolist()
        return days


def _places_in(days: Sequence[str], dates: Sequence[str]) -> Ints:
    places = {day: place for place, day in enumerate(days)}
    return np.fromiter(map(places.__getitem__, dates), np.intp, len(dates))
