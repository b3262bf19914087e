"""Dates in their usual spellings. Each keeps its precision: a day, a month or a year."""

import re
from dataclasses import dataclass
from datetime import date, timedelta

from keelplan.files.formats.grid import SERIAL_ZERO, Cell
from keelplan.files.mapping import DateOrder
from keelplan.files.tables.cells import BadCell, figures_of, shown, text_of
from keelplan.network.dates import PartialDate

_MONTH_NAMES = (
    "january januar janvier enero ene",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_CLOCK = r"\d{1,2}:\d\d(?::\d\d)?|(?<=t)\d\d(?:\d\d){0,2}|\d\d?(?:\.\d\d){0,2}(?= ?[ap]m)"
_TIME = re.compile(
    rf"(?:(?<=\d)t|,? (?:at )?)(?:{_CLOCK})(?:[.,]\d+)? ?(?:[ap]\.? ?m\.?)?"
    r" ?(?:z|utc|[a-z]{2,3}t)? ?(?:[-+]\d\d(?::?\d\d)?)?(?= \d{4}$|$)|(?<=\d)z$"
)
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b[.,]* *")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b")
_PART = re.compile(r"[0-9]+|[^\W\d_]+")
_EPOCH = date(1970, 1, 1)
_FIRST_YEAR, _LAST_YEAR = 1850, 2200


@dataclass(frozen=True, slots=True)
class Written:
    """A date taken apart. Where `either_order`, `month` and `day` may be the other way round."""

    text: str
    year: int
    month: int | None = None
    day: int | None = None
    either_order: bool = False
    short_year: bool = False

    @property
    def orders(self) -> tuple[DateOrder, ...]:
        """The orders in which it is a date; none if the order makes no difference."""
        if not self.either_order or self.month == self.day:
            return ()
        possible: dict[DateOrder, int | None] = {"mdy": self.month, "dmy": self.day}
        return tuple(order for order, month in possible.items() if month and month <= 12)

    def value(self, order: DateOrder, this_year: int) -> PartialDate:
        swap = self.either_order and order == "dmy"
        month, day = (self.day, self.month) if swap else (self.month, self.day)
        year = this_year - (this_year - self.year) % 100 if self.short_year else self.year
        try:
            if 0 in (month, day) or not _FIRST_YEAR <= year <= _LAST_YEAR:
                raise ValueError(self.text)
            return PartialDate(year, month or 0, day or 0)
        except (ValueError, OverflowError):
            if self.orders and order not in self.orders:
                first = "day" if order == "dmy" else "month"
                message = f"{shown(self.text)} is no date with the {first} first. Correct it."
                raise BadCell("not_a_date", message) from None
            raise not_a_date(self.text) from None


def written(cell: Cell) -> Written | None:
    """None where the cell has no date's form."""
    text = figures_of(cell)
    if len(text) > 60:
        return None
    bare = _FILLER.sub(" ", _WEEKDAY.sub("", _TIME.sub("", text.lower())))
    if re.fullmatch(r"[0-9]{5,14}(?:[.,][0-9]+)?|-[0-9]{11,13}|[0-9]{4}[.,]0", bare):
        return _from_number(bare)
    bare = re.sub("[年月日]", " ", bare).strip()
    if re.search(r"[^\w\s/.,'’–-]|_|^-|[/–-]{2}", bare) or re.fullmatch(r"\d{4}[.,]\d+", bare):
        return None
    parts = _PART.findall(bare)
    if all(part.isdecimal() for part in parts):
        return None if "," in bare else _from_numbers(text, parts)
    return _with_month_name(text, parts)


def written_with_remark(cell: Cell) -> Written | None:
    """Also reads a year that words follow, as in `2019 - Overlay`."""
    remark = re.fullmatch(r"([0-9]{4})[ (–-]+[^\W\d_]\D*", text_of(cell))
    return written(cell) or (Written(remark[0], int(remark[1])) if remark else None)


def not_a_date(cell: Cell) -> BadCell:
    message = f"{shown(cell)} is not a date. Write it as 2021-06-15, 2021-06 or 2021."
    return BadCell("not_a_date", message)


def _from_number(text: str) -> Written | None:
    digits = re.split("[.,]", text)[0]
    if len(digits) in (4, 6, 8, 12, 14) and digits[:2] in ("19", "20"):
        parts = [int(digits[at : at + 2]) for at in (4, 6) if at < len(digits)]
        if len(digits) != 12 or (1 <= parts[0] <= 12 and 1 <= parts[1] <= 31):
            return _year_first(text, [int(digits[:4]), *parts])
    if len(digits) == 5:
        day = SERIAL_ZERO + timedelta(days=int(digits))
    elif 9 <= len(digits.lstrip("-")) <= 13:
        # Seconds or milliseconds since 1970, as in GIS layers.
        day = _EPOCH + timedelta(seconds=int(digits) // (1 if len(digits) <= 10 else 1000))
    else:
        return None
    return Written(text, day.year, day.month, day.day)


def _year_first(text: str, numbers: list[int]) -> Written:
    month, day, *_ = (*numbers[1:], None, None)
    return Written(text, numbers[0], month, day)


def _from_numbers(text: str, parts: list[str]) -> Written | None:
    numbers = [int(part) for part in parts]
    match [len(part) for part in parts]:
        case [4] | [4, 1 | 2] | [4, 1 | 2, 1 | 2]:
            return _year_first(text, numbers)
        case [1 | 2, 2 | 4 as size]:
            return Written(text, numbers[1], numbers[0], short_year=size == 2)
        case [1 | 2, 1 | 2, 2 | 4 as size]:
            month, day, year = numbers
            return Written(text, year, month, day, either_order=True, short_year=size == 2)
    return None


def _with_month_name(text: str, parts: list[str]) -> Written | None:
    names = [part for part in parts if not part.isdecimal()]
    digits = [part for part in parts if part.isdecimal()]
    if len(names) != 1 or not (month := _month_named(names[0])):
        return None
    numbers = [int(part) for part in digits]
    match [len(part) for part in digits]:
        case [4]:
            return Written(text, numbers[0], month)
        case [2] if parts[0] == names[0]:  # Nov-01 is a month; 01-Nov is a day with no year.
            return Written(text, numbers[0], month, short_year=True)
        case [4, 1 | 2]:
            return Written(text, numbers[0], month, numbers[1])
        case [1 | 2, 2 | 4 as size]:
            return Written(text, numbers[1], month, numbers[0], short_year=size == 2)
    return None


def _month_named(word: str) -> int | None:
    months = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if any(name.startswith(word) for name in names.split())
    ]
    return months[0] if len(months) == 1 and len(word) >= 3 else None
