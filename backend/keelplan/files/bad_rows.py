"""The rows that were left out, as a file to correct and import again."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from keelplan.files.exports.guards import shape_cells
from keelplan.files.exports.sheets import LONGEST_CELL, Sheet, Value, to_csv, to_xlsx
from keelplan.files.formats.layer import FAULT
from keelplan.files.tables.table import Table
from keelplan.notices import InputError

PROBLEM_COLUMN = "keelplan_problem"
"""The reader passes over it, so that it need not be removed."""


def bad_row_sheets(tables: Sequence[Table]) -> list[Sheet]:
    """One for each table that has bad rows, under its own headers."""
    return [_sheet(table, n) for n, table in enumerate((t for t in tables if t.bad), 1)]


def bad_rows_file(sheets: Sequence[Sheet], suffix: str = ".xlsx") -> bytes:
    if suffix.lower() == ".xlsx":
        return to_xlsx(sheets)
    if suffix.lower() != ".csv" or len(sheets) != 1:
        message = "Name an .xlsx file for the bad rows, or a .csv file if they are of one table."
        raise InputError.single("unsupported_format", message)
    return to_csv(sheets[0])


def _sheet(table: Table, number: int) -> Sheet:
    indices = sorted(table.bad)
    width = max(len(table.header), *(len(table.rows[index]) for index in indices))
    shapes = [table.shapes[index] if table.shapes else None for index in indices]
    shape_header, pieces = shape_cells([None if s and FAULT in s else s for s in shapes])
    rows: list[list[Value]] = []
    for index, shape in zip(indices, pieces, strict=True):
        own = enumerate(table.rows[index])
        cells = [_storable(table.plain.get(at, {}).get(cell, cell)) for at, cell in own]
        problem = f"Row {table.row_numbers[index]}: {' '.join(table.bad[index])}"
        rows.append([_storable(problem), *cells, *[None] * (width - len(cells)), *shape])
    header = [str(_storable(name) or "") for name in table.header]
    name = re.sub(r"[^\w -]", "", table.grid.sheet or PurePosixPath(table.grid.file).stem)
    header = [PROBLEM_COLUMN, *header, *[""] * (width - len(header)), *shape_header]
    return Sheet(f"{number} {name}"[:31].strip(), header, rows)


def _storable(cell: str | float) -> Value:
    if not isinstance(cell, str):
        return cell
    return cell[:LONGEST_CELL].encode(errors="replace").decode() or None
