"""Tables of plain values, written as CSV or as a workbook. Users' text stays text in both."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from keelplan.files.tables.cells import GUARD
from keelplan.notices import InputError

Value = str | float | None

LONGEST_CELL = 32_000
"""Just under the 32,767 characters that a workbook's cell holds."""

_LAST_ROW = 1_048_576
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "\uff1d", "\uff0b", "\uff0d", "\uff20")


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Value]] = ()
    text_columns: int = 0
    """So many, from the left, are formatted as text, so that an id typed as 007 stays 007."""


def to_csv(sheet: Sheet) -> bytes:
    """With a byte-order mark where the text needs one, or Excel would garble its accents."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(_csv_cell, sheet.header))
    writer.writerows(map(_csv_cell, row) for row in sheet.rows)
    text = stream.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def guarded(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula is marked as text."""
    runs = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
    return GUARD + value if runs else value


def _csv_cell(value: Value) -> object:
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return f"{value:z.0f}" if whole else guarded(value)


def to_xlsx(sheets: Iterable[Sheet]) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"constant_memory": True}) as book:
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            page.freeze_panes(1, 0)
            for column, name in enumerate(sheet.header):
                style = text if column < sheet.text_columns else None
                page.set_column(column, column, min(40, max(14, len(name) + 2)), style)
                page.write_string(0, column, name, bold)
            for number, row in enumerate(sheet.rows, 1):
                _check_fit(sheet, number, row)
                for column, value in enumerate(row):
                    # XlsxWriter keeps 16 digits of a number, and some need 17 to be exact.
                    if isinstance(value, int | float) and float(f"{value:.16G}") == value:
                        page.write_number(number, column, value)
                    elif value is not None:
                        page.write_string(number, column, str(value))
    return stream.getvalue()


def _check_fit(sheet: Sheet, number: int, row: Sequence[Value]) -> None:
    if number >= _LAST_ROW or any(isinstance(v, str) and len(v) > LONGEST_CELL for v in row):
        message = f"The sheet {sheet.name} holds more than a workbook can. Write it as CSV."
        raise InputError.single("too_large", message)
