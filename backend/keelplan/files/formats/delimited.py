"""CSV, TSV and their kin."""

import csv
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import cast

from keelplan.files.formats.grid import Cell, Grid, Opening
from keelplan.files.limits import MAX_CELLS, MAX_ROWS, Allowance, too_large
from keelplan.notices import InputError, Notice

_SEPARATORS = "\t;|,"
_EXCEL_HINT = re.compile(r'"?sep=([^\w\n"])"?[,;\t]*(?=\n)', re.IGNORECASE)
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


def open_delimited(file: str, text: str, opening: Opening) -> None:
    text = text.removesuffix("\x1a")
    hint = _EXCEL_HINT.match(text)
    separator = hint[1] if hint else _find_separator(text[:100_000])
    body = text[hint.end() :] if hint else text
    _require_within_limits(file, body, separator)
    untouched = replace(opening.allowance)
    try:
        grid = _parse(file, body, separator, opening.allowance, strict=True)
    except InputError as error:
        if error.notices[0].code != "unclosed_quote":
            raise
        opening.allowance = untouched
        grid = _parse(file, body, separator, opening.allowance, strict=False)
    opening.keep(grid)


def _require_within_limits(file: str, text: str, separator: str) -> None:
    """Counting is far quicker than reading. Some programs leave a blank line after every row."""
    if text.count("\n") - text.count("\n\n") > MAX_ROWS:
        raise too_large(f"{MAX_ROWS:,} rows", file)
    if text.count(separator) > MAX_CELLS:
        raise too_large(f"{MAX_CELLS:,} cells", file)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in _LINE.finditer(text))


def _find_separator(sample: str) -> str:
    """The one that cuts the most lines into the same number of cells, and then into the most."""

    def regularity(separator: str) -> tuple[bool, int, int]:
        rows = islice(csv.reader(_lines(sample), delimiter=separator, skipinitialspace=True), 200)
        widths = Counter(len(row) for row in rows if any(row))
        count, width = max(((n, width) for width, n in widths.items() if width > 1), default=(0, 0))
        return count == widths.total(), width, count

    scores = {separator: regularity(separator) for separator in _SEPARATORS}
    most = max(count for *_, count in scores.values())
    # A title or a note with a comma in it must not outvote the table under it.
    likely = [each for each in _SEPARATORS if scores[each][2] >= 0.6 * most]
    return max(likely, key=scores.__getitem__) if most else ","


def _parse(file: str, text: str, separator: str, allowance: Allowance, *, strict: bool) -> Grid:
    """Without `strict`, stray quotes are taken as text, so long as none swallows a line."""
    grid = Grid(file, row_numbers=array("l"), separator=separator)
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and (not strict or _swallows_rows(row, separator)):
                raise _unclosed_quote(file, line)
            if any(row):
                allowance.spend_row(len(row), file)
                grid.add(line, cast("list[Cell]", row))
            line = reader.line_num + 1
    except csv.Error as error:
        if reader.line_num == line and "field limit" in str(error):
            message = f"A cell is longer than {csv.field_size_limit():,} characters. Shorten it."
            raise InputError([Notice("too_long", message, file=file, row=line)]) from None
        raise _unclosed_quote(file, line) from None
    return grid


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Two stray quotes, lines apart, turn the rows between them into one cell."""
    enough = max(len(row) - 1, 2)
    return any("\n" in cell and cell.count(separator) >= enough for cell in row) and not any(
        cell.startswith("'") for cell in row
    )


def _unclosed_quote(file: str, line: int) -> InputError:
    message = (
        'A cell runs on far beyond its end: a quotation mark (") opens here and is not closed. '
        "Close it or remove it."
    )
    return InputError([Notice("unclosed_quote", message, file=file, row=line)])
