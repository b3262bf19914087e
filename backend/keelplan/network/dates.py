"""Dates known to the day, the month or only the year."""

import calendar
import re
from dataclasses import dataclass
from datetime import date
from typing import Literal, Self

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
        return date(self.year, self.month or 1, self.day or 1)

    @property
    def last_day(self) -> date:
        month = self.month or 12
        return date(self.year, month, self.day or calendar.monthrange(self.year, month)[1])

    @property
    def start(self) -> float:
        """The period's first moment, in decimal years."""
        return _decimal_year(self.first_day, 0)

    @property
    def end(self) -> float:
        """The period's last moment, in decimal years."""
        return _decimal_year(self.last_day, 1)

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def overlaps(self, other: "PartialDate") -> bool:
        """Whether the two may be the same day, so that their order is unknown."""
        return self.first_day <= other.last_day and other.first_day <= self.last_day


def _decimal_year(day: date, days_later: int) -> float:
    elapsed = day.toordinal() - date(day.year, 1, 1).toordinal() + days_later
    return day.year + elapsed / (365 + calendar.isleap(day.year))
