"""Areas in square metres, from an area, a length and a width, or text such as `300 x 25 m`."""

import re
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from keelplan.files.formats import geometry
from keelplan.files.formats.grid import Cell, Geometry
from keelplan.files.mapping import Field
from keelplan.files.tables.cells import BadCell, is_not_given, keyword, shown, text_of
from keelplan.files.tables.columns import Columns
from keelplan.files.tables.numbers import Spelled, not_a_number, spelled
from keelplan.files.tables.units import (
    AREA_UNITS,
    LENGTH_UNITS,
    METRES,
    SQUARE_METRES,
    area_unit,
    length_unit,
)
from keelplan.files.tables.vocabulary import heading, stated_unit
from keelplan.notices import Worded

Areas = list[float | None]
Shapes = Sequence[Geometry | None] | None

_LARGEST_M2 = 1e9
_AGREEMENT = 0.05
"""How closely areas must match another measure of them to prove their unit."""
_THOUSANDS = re.compile(
    r"(?<![\d,.])(?:1[, ]?)?000(?!\d|[, ]000)|thousand|10(?:³|\^3)", re.IGNORECASE
)
"""In a header such as `Area (1,000 sq ft)` or `Area ('000 m2)`."""


@dataclass(frozen=True, slots=True)
class _Kind:
    name: str
    unit_field: Field
    factors: dict[str, float]
    words: dict[str, str]
    unit_of: Callable[[str], str | None]
    choices: str


_AREA = _Kind("area", "area_unit", SQUARE_METRES, AREA_UNITS, area_unit, "ft2, yd2 or m2")
_LENGTH = _Kind("length", "length_unit", METRES, LENGTH_UNITS, length_unit, "ft, yd or m")


def read_areas(columns: Columns, shapes: Shapes) -> Areas | None:
    """None if the table states no areas. Columns that are not needed are left to be attributes."""
    roles = columns.roles
    has_sides = roles.has("length") and roles.has("width")
    if roles.has("area"):
        areas = _stated_areas(columns, shapes, has_sides)
        has_gaps = any(area is None and columns.table.is_good(i) for i, area in enumerate(areas))
        if has_sides and has_gaps and _unit_of_column(columns, "length", _LENGTH):
            rows = {index for index, area in enumerate(areas) if area is None}
            areas = [a or b for a, b in zip(areas, _from_sides(columns, rows), strict=True)]
    elif has_sides and not (shapes and not _unit_of_column(columns, "length", _LENGTH)):
        areas = _from_sides(columns, None)
    elif roles.has("dimensions") and not shapes:
        unit = _unit_of_column(columns, "dimensions", _LENGTH)
        return columns.convert(roles.fields["dimensions"], lambda cell: _dimensions(cell, unit))
    else:
        areas = None
    roles.drop("dimensions", *(("length", "width") if roles.has("area") or not areas else ()))
    return areas


def _stated_areas(columns: Columns, shapes: Shapes, has_sides: bool) -> Areas:
    def evidence() -> Areas:
        if shapes:
            return [geometry.area_m2(shape) if shape else None for shape in shapes[:200]]
        return _sides_as_evidence(columns) if has_sides else []

    return _measures(columns, "area", _AREA, None, evidence)


def _from_sides(columns: Columns, rows: set[int] | None) -> Areas:
    lengths, widths = (
        _measures(columns, side, _LENGTH, rows, list) for side in ("length", "width")
    )
    return [
        round(length * width, 6) if length and width else None
        for length, width in zip(lengths, widths, strict=True)
    ]


def _measures(
    columns: Columns, name: Field, kind: _Kind, rows: set[int] | None, evidence: Callable[[], Areas]
) -> Areas:
    """A column in metres or square metres. Only the faults of `rows` count, if they are given."""
    table, position = columns.table, columns.roles.fields[name]
    skipped = table.skipped
    if rows is not None:
        table.skipped = skipped | (set(range(len(table.rows))) - rows)
    measures = columns.numbers(position, lambda value, number: _measure(value, number, kind))
    units = _units_by_row(columns, name, kind)
    if _THOUSANDS.search(table.name(position)):
        measures = [each and (each[0] * 1000, each[1]) for each in measures]
    table.skipped = skipped
    bare = [i for i, each in enumerate(measures) if each and not each[1] and not units[i]]
    fallback = None
    if bare := [index for index in bare if index not in skipped]:
        fallback = _proven_unit(columns, position, [m and m[0] for m in measures], evidence())
        if not fallback:
            message = Worded(
                'The unit of the {name} is not given. Put it in the header, as in "{header} '
                '({unit})", or give it[[ (--{kind}-unit {choices})|]].',
                name=name,
                header=table.name(position),
                unit=kind.choices.split(",")[0],
                kind=kind.name,
                choices=kind.choices,
            )
            table.block(f"unknown_{kind.name}_unit", message, bare[0], position)
    return [
        each and _converted(each[0], kind.factors.get(each[1] or unit or fallback or "", 1.0))
        for each, unit in zip(measures, units, strict=True)
    ]


def _converted(value: float, factor: float) -> float:
    return value if factor == 1 else float(f"{value * factor:.12g}")


def _measure(value: float, number: Spelled, kind: _Kind) -> tuple[float, str | None]:
    unit = kind.unit_of(number.suffix)
    if number.suffix and not unit:
        raise not_a_number(number.text)
    if not 1e-3 <= value <= _LARGEST_M2:
        limit = "above 0" if value < 1 else "of a size that pavement can have"
        raise BadCell("invalid_area", f"The {kind.name} is {value:g}. Give one {limit}.")
    return value, unit


def _unit_of_header(columns: Columns, name: Field, kind: _Kind) -> str | None:
    header = columns.table.header[columns.roles.fields[name]]
    stated = heading(header).unit if heading(header).field == name else None
    return stated or stated_unit(header, kind.words)


def _unit_of_column(columns: Columns, name: Field, kind: _Kind) -> str | None:
    given = columns.mapping.area_unit if kind is _AREA else columns.mapping.length_unit
    return _unit_of_header(columns, name, kind) or given


def _position_of_units(columns: Columns, name: Field, kind: _Kind) -> int | None:
    """The width shares the length's column of units, unless it has a unit of its own."""
    if name == "width":
        for position in columns.roles.others:
            if re.fullmatch("(?:section)?widthunits?", keyword(columns.table.name(position))):
                return position
        if _unit_of_header(columns, name, kind):
            return None
    return columns.roles.fields.get(kind.unit_field)


def _units_by_row(columns: Columns, name: Field, kind: _Kind) -> list[str | None]:
    common = _unit_of_column(columns, name, kind)
    position = _position_of_units(columns, name, kind)
    if position is None:
        return [common] * len(columns.table.rows)

    def read(cell: Cell) -> str | None:
        if (unit := kind.unit_of(text_of(cell))) or is_not_given(cell):
            return unit
        raise BadCell("unknown_unit", f"{shown(cell)} is not a known unit. Use {kind.choices}.")

    return [unit or common for unit in columns.convert(position, read)]


def _sides_as_evidence(columns: Columns) -> Areas:
    sides = []
    for name in ("length", "width"):
        unit = _unit_of_column(columns, name, _LENGTH)
        numbers = map(spelled, columns.table.column(columns.roles.fields[name])[:200])
        sides.append([_plain(number) * METRES[unit] if unit else 0 for number in numbers])
    return [length * width or None for length, width in zip(*sides, strict=True)]


def _plain(number: Spelled | None) -> float:
    try:
        return number.value((*number.marks, ".")[0]) if number else 0
    except BadCell:
        return 0


def _proven_unit(columns: Columns, position: int, stated: Areas, measured: Areas) -> str | None:
    ratios = [m2 / value for value, m2 in zip(stated, measured, strict=False) if value and m2]
    for unit in ("m2", "ft2", "yd2") if ratios else ():
        if abs(statistics.median(ratios) / SQUARE_METRES[unit] - 1) < _AGREEMENT:
            message = Worded(
                "The unit is not given. It was taken as {unit}, in which the areas match the "
                "shapes, or length by width. If that is wrong, give it[[ (--area-unit)|]].",
                unit=unit,
            )
            columns.table.warn("area_unit_assumed", message, position)
            return unit
    return None


def _dimensions(cell: Cell, unit: str | None) -> float | None:
    if is_not_given(cell):
        return None
    numbers = [spelled(part) for part in re.split("[x×X*]", text_of(cell))]
    match numbers:
        case [Spelled() as area] if area_unit(area.suffix) and _plain(area) > 0:
            return _converted(_plain(area), SQUARE_METRES[area_unit(area.suffix) or ""])
        case [Spelled() as length, Spelled() as width] if _plain(length) > 0 < _plain(width):
            last = length_unit(width.suffix) if width.suffix else unit
            first = length_unit(length.suffix) if length.suffix else last
            if first and last:
                return round(_plain(length) * METRES[first] * _plain(width) * METRES[last], 6)
    message = f"{shown(cell)} is not a size with its unit. Write it as 300 x 25 m or 7500 m2."
    raise BadCell("invalid_area", message)
