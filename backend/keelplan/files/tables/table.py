"""A table cut out of its grid, and the findings about its rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from keelplan.files.formats.grid import Cell, Geometry, Grid
from keelplan.files.tables.cells import text_of
from keelplan.notices import Notice

_WARNINGS_OF_A_KIND = 10


@dataclass(slots=True)
class Findings:
    """The errors and warnings of one reading."""

    row_errors: list[Notice] = field(default_factory=list)
    blocking: list[Notice] = field(default_factory=list)
    """Errors about more than one row, so that leaving rows out does not help."""
    _warnings: list[Notice] = field(default_factory=list)
    _row_warnings: Counter[str] = field(default_factory=Counter)

    def block(self, *notices: Notice) -> None:
        self.blocking.extend(notices)

    @property
    def blocked(self) -> bool:
        return bool(self.blocking)

    @property
    def errors(self) -> tuple[Notice, ...]:
        """The blocking come first, or a flood of bad rows could hide them."""
        in_order = sorted(self.row_errors, key=lambda n: (n.file or "", n.sheet or "", n.row or 0))
        return (*dict.fromkeys(self.blocking), *in_order)

    def warn(self, *notices: Notice) -> None:
        self._warnings.extend(notices)

    def warn_of_row(self, notice: Notice) -> None:
        self._row_warnings[notice.code] += 1
        if self._row_warnings[notice.code] <= _WARNINGS_OF_A_KIND:
            self._warnings.append(notice)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        unlisted = (
            Notice(
                code, f"{count - _WARNINGS_OF_A_KIND:,} more like those listed; {count:,} in all."
            )
            for code, count in self._row_warnings.items()
            if count > _WARNINGS_OF_A_KIND
        )
        return (*dict.fromkeys(self._warnings), *unlisted)


@dataclass(slots=True, eq=False)
class Table:
    """Rows of data under one header. A row's `index` counts from 0; its number is the user's."""

    grid: Grid
    findings: Findings
    header: list[str]
    header_number: int | None = None
    rows: list[list[Cell]] = field(default_factory=list)
    row_numbers: Sequence[int] = ()
    shapes: list[Geometry | None] | None = None
    bad: dict[int, list[str]] = field(default_factory=dict)
    """What is wrong with each row that cannot be used."""
    skipped: set[int] = field(default_factory=set)
    """Rows that are of no concern: totals, notes, and other airports' records."""
    plain: dict[int, dict[Cell, Cell]] = field(default_factory=dict)
    """By column, a beyond-doubt spelling of the numbers and dates that the column had to settle.
    Bad rows are returned with it, as they come back without the rest of their column."""

    def column(self, position: int) -> list[Cell]:
        return [row[position] if position < len(row) else "" for row in self.rows]

    def name(self, position: int) -> str:
        return text_of(self.header[position])

    def is_good(self, index: int) -> bool:
        return index not in self.bad and index not in self.skipped

    def notice(
        self, code: str, message: str, index: int | None = None, position: int | None = None
    ) -> Notice:
        row = None if index is None else self.row_numbers[index]
        column = None if position is None else self.name(position)
        return Notice(code, message, self.grid.file, self.grid.sheet, row, column)

    def missing_column(self, name: str, message: str) -> Notice:
        grid = self.grid
        return Notice("missing_column", message, grid.file, grid.sheet, self.header_number, name)

    def place(self, index: int, seen_from: "Table") -> str:
        """A row, as a message about a row of `seen_from` names it."""
        row = f"row {self.row_numbers[index]}"
        return row if self is seen_from else f"{row} of {self.grid.sheet or self.grid.file}"

    def reject(self, code: str, message: str, index: int, position: int | None = None) -> None:
        if index not in self.skipped:
            self.findings.row_errors.append(self.notice(code, message, index, position))
            self.leave_out(
                index, message if position is None else f"{self.name(position)}: {message}"
            )

    def leave_out(self, index: int, reason: str) -> None:
        self.bad.setdefault(index, []).append(reason)

    def warn_of_row(self, code: str, message: str, index: int, position: int | None = None) -> None:
        if index not in self.skipped:
            self.findings.warn_of_row(self.notice(code, message, index, position))

    def warn(self, code: str, message: str, position: int | None = None) -> None:
        self.findings.warn(self.notice(code, message, position=position))

    def block(
        self, code: str, message: str, index: int | None = None, position: int | None = None
    ) -> None:
        self.findings.block(self.notice(code, message, index, position))
