"""GeoPackages: SQLite files with layers and plain tables."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import shapely

from keelplan.files.formats.geometry import CURVED, projection_from
from keelplan.files.formats.grid import Grid, Opening, damage_refused
from keelplan.files.formats.layer import Feature, keep_layer
from keelplan.files.sources import Source
from keelplan.notices import InputError, Notice

_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_UNDEFINED_SYSTEMS = (-1, 0, 99999)
_CATALOGUE = ("gpkg_contents", "gpkg_geometry_columns", "gpkg_spatial_ref_sys")
_MAP_STYLES = ("layer_styles", "qgis_projects")
"""Tables that QGIS adds. Their row numbers would pass for the ids of sections."""


def open_geopackage(source: Source, opening: Opening) -> None:
    # A file last used in WAL mode says so in two bytes of its header, and will not open in memory.
    image = source.content[:18] + b"\1\1" + source.content[20:]
    with damage_refused("GeoPackage", source.name), closing(sqlite3.connect(":memory:")) as db:
        db.deserialize(image)
        db.execute("PRAGMA trusted_schema = OFF")
        # Views are left alone: each is a query of the file's choosing, which may never end.
        kinds = dict(db.execute("SELECT name, type FROM sqlite_master"))
        if kinds.get(_CATALOGUE[0]) != "table" or "view" in map(kinds.get, _CATALOGUE):
            message = "This SQLite database is not a GeoPackage. Export its tables as CSV."
            raise InputError.single("unsupported_format", message, file=source.name)
        listed = (
            "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
        )
        for (table,) in db.execute(listed).fetchall():
            if table in _MAP_STYLES:
                continue
            if kinds.get(table) == "table":
                _open_table(db, Grid(source.name, table), _CATALOGUE[1] in kinds, opening)
            else:
                message = "This layer is a view, and was left unread. Export it as a layer."
                opening.warnings.append(Notice("sheet_skipped", message, source.name, table))


def _open_table(db: sqlite3.Connection, grid: Grid, has_layers: bool, opening: Opening) -> None:
    query = """
        SELECT column_name, srs_id, organization, organization_coordsys_id, definition
        FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
        WHERE table_name = ?"""
    layer = db.execute(query, (grid.sheet,)).fetchone() if has_layers else None
    shape_column, system, authority, code, definition = layer or (None, -1, None, None, None)
    if system in _UNDEFINED_SYSTEMS:
        crs = opening.mapping.crs
    else:
        crs = f"EPSG:{code}" if str(authority).upper() == "EPSG" else definition
    keep_layer(grid, _features(db, grid, shape_column), projection_from(crs, grid.file), opening)


def _features(db: sqlite3.Connection, grid: Grid, shape_column: str | None) -> Iterator[Feature]:
    # table_info leaves out computed columns, which are expressions of the file's choosing too.
    names = [name for (name,) in db.execute("SELECT name FROM pragma_table_info(?)", (grid.sheet,))]
    query = f"SELECT {', '.join(map(_quoted, names))} FROM {_quoted(str(grid.sheet))}"
    for number, values in enumerate(db.execute(query), 1):
        properties = dict(zip(names, values, strict=True))
        yield number, properties, _geometry(properties.pop(shape_column, None))


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _geometry(blob: bytes | None) -> Any:
    """A blob is 8 bytes of header, an envelope whose size the flags give, then plain WKB."""
    if not blob:
        return None
    try:
        shape = shapely.from_wkb(blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :])
    except (shapely.errors.ShapelyError, NotImplementedError):
        return {"type": CURVED}
    return None if shape.is_empty else shape.__geo_interface__
