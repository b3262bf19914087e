"""What every format is opened into."""

from collections.abc import Iterator, MutableSequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from keelplan.files.limits import Allowance
from keelplan.files.mapping import ImportMapping
from keelplan.files.sources import Source
from keelplan.files.text import decode_and_tell
from keelplan.notices import InputError, Notice

Cell = str | float
"""A float only where the format stored a number with a fraction: it has no decimal mark to doubt.
Whole numbers are their digits, and stored dates are ISO text."""

Geometry = dict[str, Any]

SERIAL_ZERO = date(1899, 12, 30)
"""The day from which spreadsheets count."""

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(slots=True)
class Grid:
    """A sheet, a layer or a text table, with whatever titles and totals surround it."""

    file: str
    sheet: str | None = None
    rows: list[list[Cell]] = field(default_factory=list)
    row_numbers: MutableSequence[int] = field(default_factory=list)
    """Of each row, as the user's program shows it. In a layer, features count from 1."""
    header: list[str] | None = None
    """Given where the format itself names the columns."""
    shapes: list[Geometry | None] | None = None
    """For each row, in longitude and latitude."""
    separator: str | None = None
    """Of a text table. It hints at the decimal mark."""
    merged: dict[int, list[int]] = field(default_factory=dict)
    """By column, the numbers of the rows whose cell is merged with the one above."""

    def add(self, number: int, row: list[Cell]) -> None:
        self.rows.append(row)
        self.row_numbers.append(number)


@dataclass(slots=True)
class Opening:
    """All that the files of one reading have yielded so far."""

    mapping: ImportMapping
    allowance: Allowance = field(default_factory=Allowance.full)
    grids: list[Grid] = field(default_factory=list)
    documents: dict[str, Source] = field(default_factory=dict)
    """The scenario, the model and the like, by their names in a network folder."""
    errors: list[Notice] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def keep(self, grid: Grid) -> None:
        self.allowance.spend_table(grid.file)
        self.grids.append(grid)

    def text_of(self, source: Source, declared: str | None = None) -> str:
        code_page = self.mapping.encoding or declared
        text, guessed = decode_and_tell(source.content, file=source.name, code_page=code_page)
        if guessed:
            message = (
                f"The text is not UTF-8, and was read as {guessed}. If names look wrong, "
                "save it as UTF-8 or give its `encoding` in the mapping."
            )
            self.warnings.append(Notice("encoding_assumed", message, file=source.name))
        return text


def stored_cell(value: object) -> Cell:
    """The cell for a value that a format stored with its type."""
    if value is None:
        return ""
    if isinstance(value, float):
        whole = value.is_integer() and abs(value) < 1e16
        return str(int(value)) if whole else value if value - value == 0 else str(value)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if isinstance(value, bytes) else str(value)


def raised(text: str) -> str:
    """Text set as a superscript. A footnote's mark must not become one more digit of a number."""
    return text.translate(_SUPERSCRIPTS)


@contextmanager
def damage_refused(kind: str, file: str) -> Iterator[None]:
    """Turn a library's failure into a refusal. On damaged files they raise errors of every type."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        message = f"This {kind} is damaged or incomplete. Save or export it again."
        raise InputError.single("damaged_file", message, file=file) from error
