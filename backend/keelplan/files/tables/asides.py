"""Rows among the data that are not records: blanks, totals, notes and repeated headers."""

import re

from keelplan.files.formats.grid import Cell
from keelplan.files.tables.cells import is_guarded, keyword, shown, text_of
from keelplan.files.tables.header import filled
from keelplan.files.tables.numbers import spelled
from keelplan.files.tables.roles import Roles
from keelplan.files.tables.table import Table

_TOTAL = re.compile(
    r"(?:.{0,40}\s)?(?:(?:sub-? ?)?totals?|sum|summe|gesamt|average|avg\.?|mean)(?:[\s:(].{0,40})?",
    re.IGNORECASE,
)
_NOTE = re.compile(r"[#*]+ |(?:notes?|source|page)\b[ :]|\S+ \S+ \S+ ", re.IGNORECASE)
_DESCRIBING = ("branch", "surface", "constructed", "inspection_date", "work_date", "action")


def skip_asides(table: Table, roles: Roles, id_position: int) -> None:
    width = len(table.header)
    own_name = keyword(table.name(id_position))
    ids = table.column(id_position)
    doubtful = {
        cell
        for cell in set(ids)
        if not (text := text_of(cell)) or keyword(text) == own_name or is_label(cell)
    }
    for index, (row, cell) in enumerate(zip(table.rows, ids, strict=True)):
        if cell in doubtful:
            _skip_if_aside(table, roles, index, id_position)
        if table.grid.separator and len(row) > width and filled(row[width:]):
            message = (
                f"The row has {len(row)} cells under {width} headers. "
                f"Put quotation marks around any value that has {table.grid.separator!r} in it."
            )
            table.reject("extra_cells", message, index)


def is_label(cell: Cell) -> bool:
    text = text_of(cell)
    return not is_guarded(cell) and bool(_TOTAL.fullmatch(text) or _NOTE.match(text))


def _skip_if_aside(table: Table, roles: Roles, index: int, id_position: int) -> None:
    row = table.rows[index]
    cells = {at: cell for at, cell in enumerate(row) if text_of(cell)}
    if table.shapes and table.shapes[index]:
        return
    if not cells or _repeats_header(table, cells):
        table.skipped.add(index)
        return
    first = next(iter(cells.values()))
    totals = [at for at, cell in cells.items() if _TOTAL.fullmatch(text_of(cell))]
    described = [at for at in _describing(roles) if at in cells and at not in totals]
    is_last = index == len(table.rows) - 1
    if totals and (id_position not in cells or id_position in totals) and len(described) < 2:
        what = "a total"
    elif len(set(cells.values())) == 1 and len(table.header) > 2 and not spelled(first):
        what = "a heading or a note"
    elif (
        is_last and not described and id_position not in cells and all(map(spelled, cells.values()))
    ):
        what = "a total"
    else:
        return
    table.warn_of_row(
        "row_skipped", f"The row that begins {shown(first)} was taken as {what}.", index
    )
    table.skipped.add(index)


def _describing(roles: Roles) -> set[int]:
    """Columns that a record fills and a total leaves blank."""
    return {position for name, position in roles.fields.items() if name in _DESCRIBING}


def _repeats_header(table: Table, cells: dict[int, Cell]) -> bool:
    same = sum(
        at < len(table.header) and keyword(text_of(cell)) == keyword(table.name(at))
        for at, cell in cells.items()
    )
    return same > 1 and 2 * same > len(cells)
