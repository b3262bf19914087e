"""Each row's shape: its feature's, or the GeoJSON or WKT text in one of its columns."""

import json
from typing import Any

from keelplan.files.formats.geometry import BadShape, on_globe, projection_from
from keelplan.files.formats.grid import Geometry
from keelplan.files.formats.layer import FAULT
from keelplan.files.tables.cells import is_not_given
from keelplan.files.tables.columns import Columns
from keelplan.notices import InputError


def read_shapes(columns: Columns) -> list[Geometry | None] | None:
    table = columns.table
    shapes = table.shapes or (_from_text(columns) if columns.roles.has("shape") else None)
    for index, shape in enumerate(shapes or ()):
        if shape and FAULT in shape:
            table.reject("invalid_shape", shape[FAULT], index)
    return shapes and [None if shape and FAULT in shape else shape for shape in shapes]


def _from_text(columns: Columns) -> list[Geometry | None] | None:
    table, roles = columns.table, columns.roles
    try:
        projection = projection_from(columns.mapping.crs, table.grid.file)
    except InputError as error:
        table.findings.block(*error.notices)
        return None
    shapes: list[Geometry | None] = []
    for pieces in zip(
        *map(table.column, (roles.fields["shape"], *roles.shape_pieces)), strict=True
    ):
        text = "".join(map(str, pieces)).strip()
        try:
            shapes.append(None if is_not_given(text[:20]) else on_globe(_parse(text), projection))
        except BadShape as fault:
            shapes.append({FAULT: str(fault)})
    return shapes


def _parse(text: str) -> Any:
    unreadable = BadShape("The shape is neither GeoJSON nor WKT. Export it again, or clear it.")
    if text.startswith("{"):
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            raise unreadable from None
    import shapely

    if text.upper().count("COLLECTION") > 1:  # The WKT reader recurses, with no limit.
        raise unreadable
    try:
        return shapely.from_wkt(text).__geo_interface__
    except (shapely.errors.ShapelyError, NotImplementedError, ValueError):
        raise unreadable from None
