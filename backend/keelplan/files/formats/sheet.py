"""What xlsx and xls have in common: formatted cells, merged cells and our own extra sheet."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from keelplan.files.formats.grid import SERIAL_ZERO, Cell, Grid, Opening, stored_cell
from keelplan.files.sources import FOLDER_DOCUMENTS, Source
from keelplan.notices import Notice

DOCUMENTS_SHEET = "Keelplan"
"""Carries an export's scenario and model: a file's name and a piece of its text in each row."""

GUIDE_SHEET = "How to fill in"
"""The template's instructions."""

Merge = tuple[int, int, int]
"""First row, last row (both from 1), and first column (from 0)."""


def formatted_cell(value: object, number_format: str) -> Cell:
    """The cell as its author sees it, where the format changes what it means."""
    if isinstance(value, date):
        return _shown_date(value, number_format)
    cell = stored_cell(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in _without_literals(number_format):
            return f"{value * 100:.12g}%"
        if isinstance(cell, str) and not number_format.strip("0"):
            return cell.zfill(len(number_format))
    return cell


def _shown_date(day: date, number_format: str) -> str:
    if day.year == 1905:  # A year such as 2001, typed into a cell that was formatted as a date.
        return str(day.toordinal() - SERIAL_ZERO.toordinal())
    shown = _without_literals(number_format).lower()
    text = f"{day.year:04}-{day.month:02}-{day.day:02}"
    if "d" in shown or "y" not in shown or day.day != 1:
        return text
    return text[:4] if "m" not in shown and day.month == 1 else text[:7]


@lru_cache(maxsize=256)
def _without_literals(number_format: str) -> str:
    return re.sub(r'"[^"]*"|\[[^\]]*\]|\\.', "", number_format)


def add_row(grid: Grid, number: int, row: list[Cell], opening: Opening) -> None:
    width = len(row)
    while row and row[-1] == "":
        row.pop()
    opening.allowance.spend_cells(width - len(row), grid.file)
    if row:
        opening.allowance.spend_row(len(row), grid.file)
        grid.add(number, row)


def keep_sheet(grid: Grid, merges: Iterable[Merge], opening: Opening) -> None:
    if grid.sheet == GUIDE_SHEET or (
        grid.sheet == DOCUMENTS_SHEET and _keep_documents(grid, opening)
    ):
        return
    for merge in merges:
        _fill_down(grid, merge, opening)
    if grid.rows:
        opening.keep(grid)


def skip_hidden(file: str, sheet: str, opening: Opening) -> None:
    message = "The sheet is hidden, and was left unread. Unhide it to have it read."
    opening.warnings.append(Notice("sheet_skipped", message, file=file, sheet=sheet))


def _fill_down(grid: Grid, merge: Merge, opening: Opening) -> None:
    """A cell merged over several rows, such as a branch beside its sections, holds for each."""
    top, bottom, column = merge
    first, end = bisect_left(grid.row_numbers, top), bisect_right(grid.row_numbers, bottom)
    if end - first < 2 or grid.row_numbers[first] != top or column >= len(grid.rows[first]):
        return
    for row in grid.rows[first + 1 : end]:
        opening.allowance.spend_cells(max(1, column + 1 - len(row)), grid.file)
        row.extend([""] * (column + 1 - len(row)))
        row[column] = grid.rows[first][column]
    grid.merged.setdefault(column, []).extend(grid.row_numbers[first + 1 : end])


def _keep_documents(grid: Grid, opening: Opening) -> bool:
    texts = {
        name: "".join(str(row[1]) for row in grid.rows if row[0] == name and len(row) > 1)
        for name in FOLDER_DOCUMENTS
    }
    for name, text in texts.items():
        if text:
            opening.documents[name] = Source(f"{grid.file}/{name}", text.encode(errors="replace"))
    return any(texts.values())
