"""Numbers with either decimal mark, thousands separators, currency signs and units."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from keelplan.files.formats.grid import Cell
from keelplan.files.mapping import DecimalMark
from keelplan.files.tables.cells import BadCell, figures_of, shown
from keelplan.files.tables.units import CURRENCIES

_CURRENCY = rf"(?:[A-Z]{{0,2}}\$|[€£¥₹₩]|Rp\.?|{'|'.join(CURRENCIES).upper()})"
_NUMBER = re.compile(
    rf"(?P<sign>[-+(]?) ?{_CURRENCY}? ?(?P<inner_sign>[-(]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]{3}))*)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf" ?{_CURRENCY}?(?P<suffix>(?:[^-0-9()][^()]*)?)(?P<closing>[-)]?)"
)
_ACCOUNTING_ZERO = re.compile(rf"{_CURRENCY} ?-|- ?{_CURRENCY}")
_WELL_FORMED: dict[DecimalMark, re.Pattern[str]] = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([, '’]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([. '’]\d{3})+)(,\d*)?"),
}
_LONGEST = 60


@dataclass(frozen=True, slots=True)
class Spelled:
    """A number taken apart, before its decimal mark is known."""

    text: str
    digits: str
    exponent: str = ""
    negative: bool = False
    suffix: str = ""
    """What follows it, such as a unit."""
    stored: float | None = None

    @property
    def marks(self) -> tuple[DecimalMark, ...]:
        """The decimal marks under which it is well formed; none if the mark makes no difference."""
        if self.stored is not None or not ("." in self.digits or "," in self.digits):
            return ()
        return tuple(mark for mark, form in _WELL_FORMED.items() if form.fullmatch(self.digits))

    def value(self, mark: DecimalMark) -> float:
        if self.stored is not None:
            return self.stored
        if not _WELL_FORMED[mark].fullmatch(self.digits):
            message = (
                f"{shown(self.text)} is not a number like the others in its column, whose "
                f"decimal mark is {mark!r}. Write it as they are written."
            )
            raise BadCell("not_a_number", message)
        whole, _, fraction = self.digits.partition(mark)
        value = float(f"{re.sub(r'[^0-9]', '', whole) or 0}.{fraction}{self.exponent}")
        if not math.isfinite(value):
            raise not_a_number(self.text)
        return -value if self.negative and value else value


def spelled(cell: Cell) -> Spelled | None:
    if not isinstance(cell, str):
        return Spelled(repr(cell), "", stored=cell)
    text = figures_of(cell).replace("−", "-")
    if _ACCOUNTING_ZERO.fullmatch(text):
        return Spelled(text, "0")
    if len(text) > _LONGEST or not (match := _NUMBER.fullmatch(text)):
        return None
    signs = match["sign"] + match["inner_sign"] + match["closing"]
    if signs not in ("", "+", "-", "()"):
        return None
    negative, suffix = signs in ("-", "()"), match["suffix"].strip()
    return Spelled(text, match["digits"], match["exponent"] or "", negative, suffix)


def proven_mark(numbers: Iterable[Spelled | None]) -> DecimalMark | None:
    """The mark that most of the telling numbers have. `1,234` tells nothing; `1,5` does."""
    votes = Counter(marks[0] for each in numbers if each and len(marks := each.marks) == 1)
    if not votes:
        return None
    return "," if votes[","] > votes["."] else "."


def not_a_number(cell: Cell) -> BadCell:
    return BadCell("not_a_number", f"{shown(cell)} is not a number. Give the number alone.")
