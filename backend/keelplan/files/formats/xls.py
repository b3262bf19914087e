"""Excel workbooks up to 2003."""

import io
from itertools import pairwise
from typing import Any

import xlrd

from keelplan.files.formats.grid import Cell, Grid, Opening, damage_refused, raised
from keelplan.files.formats.sheet import add_row, formatted_cell, keep_sheet, skip_hidden
from keelplan.files.sources import Source
from keelplan.notices import InputError

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")
_SUPERSCRIPT = 1


def open_xls(source: Source, opening: Opening) -> None:
    if _ENCRYPTED_XLSX in source.content:
        message = "The workbook has a password. Save a copy without one."
        raise InputError.single("protected_file", message, file=source.name)
    with damage_refused("workbook", source.name):
        book = xlrd.open_workbook(
            file_contents=source.content,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
        for index in range(book.nsheets):
            _open_sheet(source.name, book.sheet_by_index(index), opening)
            book.unload_sheet(index)


def _open_sheet(file: str, sheet: Any, opening: Opening) -> None:
    if sheet.visibility:
        skip_hidden(file, sheet.name, opening)
        return
    grid = Grid(file, sheet.name)
    for index in range(sheet.nrows):
        row = [_cell(cell, sheet.book) for cell in sheet.row(index)]
        for at, cell in enumerate(row if sheet.rich_text_runlist_map else ()):
            if runs := sheet.rich_text_runlist_map.get((index, at)):
                row[at] = _rich_text(str(cell), runs, sheet.book)
        add_row(grid, index + 1, row, opening)
    merges = [(top + 1, end, left) for top, end, left, _ in sheet.merged_cells]
    keep_sheet(grid, merges, opening)


def _rich_text(text: str, runs: list[tuple[int, int]], book: Any) -> str:
    """Each run is the offset from which a font holds."""
    for (start, font), (end, _) in pairwise([*sorted(runs), (len(text), 0)]):
        if font < len(book.font_list) and book.font_list[font].escapement == _SUPERSCRIPT:
            text = text[:start] + raised(text[start:end]) + text[end:]
    return text


def _cell(cell: Any, book: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "true" if cell.value else "false"
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return str(cell.value)
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    is_date = cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 1e6
    value = xlrd.xldate_as_datetime(cell.value, book.datemode) if is_date else cell.value
    return formatted_cell(value, (style and style.format_str) or "General")
