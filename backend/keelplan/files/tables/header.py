"""Finding a table's header among the titles above it."""

import re
from collections.abc import Sequence

from keelplan.files.formats.grid import Cell, Grid
from keelplan.files.mapping import ImportMapping
from keelplan.files.tables.cells import is_blank, keyword, text_of
from keelplan.files.tables.table import Findings, Table
from keelplan.files.tables.units import is_unit
from keelplan.files.tables.vocabulary import heading

_SEARCHED_ROWS = 200
_YEAR = re.compile(r"(?:19|20)\d\d(?:-\d\d){0,2}")
_UNIT_FILLERS = re.compile(r"|0100|id|text|date|years?|yrs|[dmy]{4,8}")


def cut_table(grid: Grid, mapping: ImportMapping, findings: Findings) -> Table:
    if grid.header is not None:
        return Table(grid, findings, grid.header, None, grid.rows, grid.row_numbers, grid.shapes)
    if not grid.rows:
        return Table(grid, findings, [])
    mapped = {keyword(name) for name in mapping.columns.values() if name}
    rows = [[str(cell) for cell in row] for row in grid.rows[:_SEARCHED_ROWS]]
    at = _header_index(rows, mapped)
    header, first = rows[at], at + 1
    below = rows[first] if first < len(rows) else []
    if _is_units_row(below) or _is_second_header_row(header, below):
        header, first = _with_second_row(header, below), first + 1
    elif at and grid.row_numbers[at - 1] == grid.row_numbers[at] - 1:
        header = _with_group_names(rows[at - 1], header)
    return Table(
        grid, findings, header, grid.row_numbers[at], grid.rows[first:], grid.row_numbers[first:]
    )


def filled(row: Sequence[Cell]) -> int:
    return sum(not is_blank(cell) for cell in row)


def _header_index(rows: list[list[str]], mapped: set[str]) -> int:
    """The first row that names the most fields, among those wide enough not to be titles."""
    widths = sorted(map(filled, rows))
    usual = widths[len(widths) * 3 // 4]

    def score(at: int) -> tuple[int, int]:
        named = {
            keyword(cell) if keyword(cell) in mapped else heading(cell).field for cell in rows[at]
        }
        years = sum(bool(_YEAR.fullmatch(cell.strip())) for cell in rows[at])
        if years > 1 and named - {None} in ({"facility_id"}, {"section"}):
            named.add("pci")
        count, width = len(named - {None}), filled(rows[at])
        is_comment = rows[at][0].startswith("# ") and width <= 2
        is_wide = not is_comment and (2 * width > usual or count > 2)
        # One known word in a row of data, such as the use "Street", does not make it a header.
        return is_wide, count if count > 1 else 0

    return max(range(len(rows)), key=score)


def _is_units_row(row: list[str]) -> bool:
    cells = [text_of(cell) for cell in row if not is_blank(cell)]
    return bool(cells) and all(_UNIT_FILLERS.fullmatch(keyword(c)) or is_unit(c) for c in cells)


def _is_second_header_row(header: list[str], below: list[str]) -> bool:
    """Years under a merged `PCI`, or the rest of names such as `Last Insp.` over `Date`."""
    pairs = [
        (up, down) for up, down in zip(_spread(header, below), below, strict=True) if down.strip()
    ]
    telling = [
        bool(heading(f"{up} {down}").field and (heading(down).field or _YEAR.fullmatch(down)))
        for up, down in pairs
    ]
    under_ids = [
        down in ("", up)
        for up, down in zip(header, below, strict=False)
        if heading(up).field in ("facility_id", "section")
    ]
    # With no id of its own, a row that completes some names is no record, whatever else it has.
    if any(under_ids) and any(
        tells and up != down for tells, (up, down) in zip(telling, pairs, strict=True)
    ):
        return True
    return any(telling) and all(
        tells or up == down or is_unit(down) or heading(down).field or heading(f"{up} {down}").field
        for tells, (up, down) in zip(telling, pairs, strict=True)
    )


def _with_second_row(header: list[str], below: list[str]) -> list[str]:
    names = [*header, *[""] * (len(below) - len(header))]
    for at, (up, down) in enumerate(zip(_spread(header, below), below, strict=True)):
        if not keyword(down) or up == down:
            continue
        plain = down if is_blank(names[at]) else f"{up} ({down.strip('()[] ')})"
        options = (f"{up} {down}", plain, down)
        names[at] = next((name for name in options if heading(name).field), plain)
    return names


def _with_group_names(above: list[str], header: list[str]) -> list[str]:
    names = []
    # A title such as "Airport: | ORD" has its value where a group's name would be.
    is_title = above[0].rstrip().endswith(":") or heading(above[0]).field == "airport"
    for at, (up, own) in enumerate(zip(_spread(above, header), header, strict=True)):
        both = heading(f"{up} {own}")
        if is_blank(own):
            names.append(above[at] if at < len(above) and filled(above) > 1 else own)
        elif both.field and keyword(up) and keyword(up) != keyword(own):
            names.append(f"{up} {own}")
        else:
            # Years under some other name, such as "Budget", are not surveys.
            is_grouped_year = _YEAR.fullmatch(own.strip()) and up and above[0] != up
            names.append(f"{up} {own}" if is_grouped_year and not is_title else own)
    return names


def _spread(upper: list[str], lower: list[str]) -> list[str]:
    """For each cell of `lower`, the name above it; a merged name reaches to the right."""
    names, last = [], ""
    for at in range(len(lower)):
        last = upper[at] if at < len(upper) and not is_blank(upper[at]) else last
        names.append(last)
    return names
