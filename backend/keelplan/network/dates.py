"""Dates known to the day, the month or only the year."""

import calendar
import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple, Self

_ISO = re.compile(r"(\d{4})(?:-(\d{2})(?:-(\d{2}))?)?", re.ASCII)


@dataclass(frozen=True, slots=True, order=True)
class PartialDate:
    """A day, a month or a year. An unknown part is 0, so a year sorts before its months."""

    year: int
    month: int = 0
    day: int = 0

    def __post_init__(self) -> None:
        if self.day and not self.month:
            raise ValueError("a date with a day needs a month")
        date(self.year, self.month or 1, self.day or 1)

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `2001`, `2001-11` or `2001-11-05`."""
        match = _ISO.fullmatch(text)
        if not match or "00" in match.groups():
            raise ValueError(f"{text!r} is not a date such as 2001-11-05, 2001-11 or 2001")
        return cls(*(int(part) for part in match.groups() if part))

    @classmethod
    def of(cls, day: date) -> Self:
        return cls(day.year, day.month, day.day)

    def __str__(self) -> str:
        parts = (f"-{part:02}" for part in (self.month, self.day) if part)
        return f"{self.year:04}{''.join(parts)}"

    @property
    def precision(self) -> Literal["day", "month", "year"]:
        return "day" if self.day else "month" if self.month else "year"

    @property
    def first_day(self) -> date:
        return _period(self.year, self.month, self.day).first_day

    @property
    def last_day(self) -> date:
        return _period(self.year, self.month, self.day).last_day

    @property
    def start(self) -> float:
        """The period's first moment, in decimal years."""
        return _period(self.year, self.month, self.day).start

    @property
    def end(self) -> float:
        """The period's last moment, in decimal years."""
        return _period(self.year, self.month, self.day).end

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def overlaps(self, other: "PartialDate") -> bool:
        """Whether the two may be the same day, so that their order is unknown."""
        return (
            self.year == other.year
            and (self.month == other.month or not (self.month and other.month))
            and (self.day == other.day or not (self.day and other.day))
        )


class _Period(NamedTuple):
    first_day: date
    last_day: date
    start: float
    end: float


@lru_cache(maxsize=2**15)
def _period(year: int, month: int, day: int) -> _Period:
    """Cached, as a network's many records fall on few dates."""
    first = date(year, month or 1, day or 1)
    last = date(year, month or 12, day or calendar.monthrange(year, month or 12)[1])
    return _Period(first, last, _decimal_year(first, 0), _decimal_year(last, 1))


def _decimal_year(day: date, days_later: int) -> float:
    elapsed = day.toordinal() - date(day.year, 1, 1).toordinal() + days_later
    return day.year + elapsed / (365 + calendar.isleap(day.year))
