"""What the GIS formats have in common: features with properties and a shape."""

from collections.abc import Iterable, Mapping
from typing import Any

from keelplan.files.formats.geometry import BadShape, Projection, on_globe
from keelplan.files.formats.grid import Geometry, Grid, Opening, stored_cell

Feature = tuple[int, Mapping[str, Any], Any]
"""Its number, its properties and its geometry in GeoJSON's form."""

FAULT = "fault"
"""The only key of a shape that could not be read. It is reported as its row's error."""


def keep_layer(
    grid: Grid, features: Iterable[Feature], projection: Projection | None, opening: Opening
) -> None:
    columns: dict[str, int] = {}
    shapes = []
    for number, properties, geometry in features:
        for name in properties:
            columns.setdefault(name, len(columns))
        opening.allowance.spend_row(len(columns), grid.file)
        grid.add(number, [stored_cell(properties.get(name)) for name in columns])
        shapes.append(_shape(geometry, projection))
    grid.header, grid.separator = list(columns), ","
    grid.shapes = shapes if any(shapes) else None
    if grid.rows:
        opening.keep(grid)


def _shape(geometry: Any, projection: Projection | None) -> Geometry | None:
    try:
        return on_globe(geometry, projection)
    except BadShape as fault:
        return {FAULT: str(fault)}
