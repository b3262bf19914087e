"""An inventory's other columns, which are kept as attributes and may be covariates."""

import re
from collections import Counter
from collections.abc import Mapping

from keelplan.files.formats.grid import Cell
from keelplan.files.tables.cells import (
    BadCell,
    is_guarded,
    is_not_given,
    keyword,
    shown,
    snake_case,
    text_of,
)
from keelplan.files.tables.columns import Columns
from keelplan.files.tables.labels import Spellings
from keelplan.files.tables.numbers import Spelled, spelled
from keelplan.network.records import Attribute
from keelplan.notices import Worded

# 007, 2E1 and long runs of digits are labels, which as numbers would lose their spelling.
_LABEL = re.compile(r"0[0-9].*|[0-9]+[eE][0-9]+|[0-9]{17,}")
_MOSTLY = 0.8


def attribute_name(header: str, preferred: Mapping[str, str]) -> str:
    """In lower case with underscores, unless a model or a stored record spells it otherwise."""
    text = text_of(header)
    if is_guarded(header):
        return text
    return preferred.get(keyword(text)) or snake_case(text) or text


def read_attribute(columns: Columns, position: int, known: Spellings) -> list[Attribute | None]:
    """Numbers if every value in the column is one, and otherwise text."""
    skipped = columns.table.skipped
    counts = Counter(c for i, c in enumerate(columns.table.column(position)) if i not in skipped)
    given = [cell for cell in counts if not is_not_given(cell)]
    values: dict[Cell, Attribute] = {cell: text_of(cell) for cell in given if is_guarded(cell)}
    plain = [cell for cell in given if cell not in values]
    if numbers := _numbers(columns, position, plain):
        values.update(numbers)
        columns.table.plain[position] = dict(numbers)
    else:
        spellings: Counter[str] = Counter()
        for cell in plain:
            spellings[text_of(cell)] += counts[cell]
        known.learn(spellings)
        values.update({cell: known.of(text_of(cell)) for cell in plain})
    return columns.convert(position, values.get)


def reads_as_number(text: str) -> bool:
    number = spelled(text)
    return bool(number and number.suffix in ("", "%") and not _LABEL.fullmatch(text))


def _numbers(columns: Columns, position: int, cells: list[Cell]) -> dict[Cell, float] | None:
    found = columns.spellings(position)
    numbers: dict[Cell, Spelled | None] = {
        cell: number for cell in cells if (number := found[cell]) and number.suffix in ("", "%")
    }
    if any(isinstance(cell, str) and _LABEL.fullmatch(text_of(cell)) for cell in numbers):
        return None
    if len(numbers) < len(cells):
        if len(numbers) >= _MOSTLY * len(cells):
            odd = next(cell for cell in cells if cell not in numbers)
            message = f"The column was kept as text, as {shown(odd)} is not a number like the rest."
            columns.table.warn("kept_as_text", message, position)
        return None
    mark = columns.decimal_mark(position, numbers)
    try:
        if mark:
            return {cell: number.value(mark) for cell, number in numbers.items() if number}
    except BadCell:
        pass
    message = Worded(
        "The column was kept as text, as its decimal mark is unclear[[ (--decimal-mark)|]]."
    )
    columns.table.warn("kept_as_text", message, position)
    return None
