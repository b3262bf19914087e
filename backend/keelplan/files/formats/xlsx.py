"""Excel workbooks since 2007."""

import io
import re
import warnings
import zipfile
from contextlib import closing, suppress
from typing import IO, Any
from xml.parsers import expat

from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.escape import unescape

from keelplan.files.formats.grid import Cell, Grid, Opening, damage_refused, raised
from keelplan.files.formats.sheet import Merge, add_row, formatted_cell, keep_sheet, skip_hidden
from keelplan.files.limits import MAX_WORKBOOK_DEPTH, too_deep, too_large, xml_entities
from keelplan.files.sources import Source
from keelplan.notices import Notice

_LAST_ROW = 1_048_576
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})"')
# A formula whose result is empty text has the type "str", and is saved as it should be.
_UNSAVED_FORMULA = re.compile(
    rb'<c r="\w{2,10}"(?: s="\d{1,6}")?(?: t="n")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)


def open_xlsx(source: Source, opening: Opening) -> None:
    with damage_refused("workbook", source.name), warnings.catch_warnings():
        # openpyxl warns of each feature that it would lose on saving, and we only read.
        warnings.simplefilter("ignore")
        _check_nesting(source)
        book = load_workbook(
            io.BytesIO(source.content),
            read_only=True,
            data_only=True,
            keep_links=False,
            rich_text=True,
        )
        with closing(book):
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    _open_sheet(source.name, sheet, opening)
                else:
                    skip_hidden(source.name, sheet.title, opening)


def _check_nesting(source: Source) -> None:
    """openpyxl builds a tree of whatever it is given, so each part is first walked without one."""
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        for name in archive.namelist():
            if name.lower().endswith((".xml", ".rels")):
                # Whether damage matters is for openpyxl to say: it reads few of the parts.
                with archive.open(name) as part, suppress(expat.ExpatError):
                    _walk(part, source.name)


def _walk(part: IO[bytes], file: str) -> None:
    depth = 0

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_WORKBOOK_DEPTH:
            raise too_deep(MAX_WORKBOOK_DEPTH, file)

    def leave(_: object) -> None:
        nonlocal depth
        depth -= 1

    def refuse(*_: object) -> None:
        raise xml_entities(file)

    parser = expat.ParserCreate()
    parser.ordered_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.StartDoctypeDeclHandler = refuse
    parser.ParseFile(part)


def _open_sheet(file: str, sheet: Any, opening: Opening) -> None:
    grid = _grid(file, sheet, opening)
    merges, has_unsaved_formula = _scan(sheet)
    keep_sheet(grid, merges, opening)
    if has_unsaved_formula:
        message = (
            "The sheet has formulas with no saved value, which were read as blank. "
            "Open the workbook in Excel, and save it."
        )
        opening.warnings.append(Notice("unsaved_formula", message, file=file, sheet=sheet.title))


def _grid(file: str, sheet: Any, opening: Opening) -> Grid:
    grid = Grid(file, sheet.title)
    sheet.reset_dimensions()  # Some programs state a size that is smaller than the data.
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _LAST_ROW:
            raise too_large(f"{_LAST_ROW:,} rows in a sheet", file)
        add_row(grid, number, [_cell(cell) for cell in cells], opening)
    return grid


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, CellRichText):
        value = "".join(map(_run_text, value))
    if isinstance(value, str):
        return unescape(value) if "_x00" in value else value
    return formatted_cell(value, cell.number_format or "General")


def _run_text(run: str | TextBlock) -> str:
    is_raised = isinstance(run, TextBlock) and run.font.vertAlign == "superscript"
    return raised(str(run)) if is_raised else str(run)


def _scan(sheet: Any) -> tuple[list[Merge], bool]:
    """The merged ranges, and whether any formula has no saved value.

    openpyxl tells of neither when it streams a sheet's values.
    """
    ranges: dict[tuple[bytes, ...], None] = {}
    has_unsaved_formula = False
    with sheet._get_source() as stream:
        tail = b""
        while chunk := stream.read(2**20):
            piece, tail = tail + chunk, chunk[-64:]
            ranges.update(dict.fromkeys(_MERGE.findall(piece)))
            has_unsaved_formula = has_unsaved_formula or bool(_UNSAVED_FORMULA.search(piece))
    merges = [
        (int(top), int(bottom), column_index_from_string(left.decode()) - 1)
        for left, top, _, bottom in ranges
    ]
    return merges, has_unsaved_formula
