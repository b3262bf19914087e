"""Shapes: checked, brought to longitude and latitude, and measured."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache, lru_cache
from typing import Any

from keelplan.files.formats.grid import Geometry
from keelplan.notices import InputError

Projection = Callable[[float, float], tuple[float, float]]

# How many lists enclose a position, and the fewest positions in the innermost.
_FORMS = {
    "Point": (0, 0),
    "MultiPoint": (1, 1),
    "LineString": (1, 2),
    "MultiLineString": (2, 2),
    "Polygon": (2, 3),
    "MultiPolygon": (3, 3),
}
_LONGITUDE_LATITUDE = ("CRS84", ":4326")
_MOST_PARTS_COMPARED = 1000

CURVED = "Curved"
"""The type given to a shape that may hold arcs, which are not read."""


class BadShape(ValueError):
    """The geometry is not one, or does not lie on the globe."""


@lru_cache(maxsize=16)
def projection_from(crs: str | None, file: str) -> Projection | None:
    """What brings a system's coordinates to longitude and latitude; None where they are so."""
    if not crs or crs.strip().upper().endswith(_LONGITUDE_LATITUDE):
        return None
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(CRS(crs), "EPSG:4326", always_xy=True)
    except (ProjError, ValueError):
        message = (
            f"The coordinate system {crs[:60]!r} is not known, or is not tied to the globe. "
            "Export the layer in WGS 84."
        )
        raise InputError.single("unknown_crs", message, file=file) from None
    return transformer.transform


def on_globe(geometry: Any, projection: Projection | None) -> Geometry | None:
    """The geometry in longitude and latitude, without heights. None if it is empty."""
    if geometry is None:
        return None
    kind = geometry.get("type") if isinstance(geometry, Mapping) else None
    if kind == "GeometryCollection" and isinstance(parts := geometry.get("geometries"), list):
        simple = (part for part in parts if isinstance(part, Mapping) and "geometries" not in part)
        return joined(shape for part in simple if (shape := on_globe(part, projection)))
    if kind == CURVED:
        raise BadShape(
            "The shape is of a type with curves, such as MultiSurface, or is broken. "
            "Export the layer with the geometry type Polygon, or as a shapefile."
        )
    if not isinstance(kind, str) or kind not in _FORMS:
        raise BadShape("The shape is not a polygon, a line or a point. Redraw it as a polygon.")
    if geometry.get("coordinates") in ([], ()):
        return None
    coordinates = _nested(geometry.get("coordinates"), *_FORMS[kind], projection)
    return {"type": kind, "coordinates": coordinates}


def _nested(part: Any, depth: int, fewest: int, projection: Projection | None) -> list[Any]:
    if not isinstance(part, list | tuple) or len(part) < {0: 2, 1: fewest}.get(depth, 1):
        raise BadShape("The shape has too few points, or its coordinates are broken. Redraw it.")
    if depth:
        return [_nested(inner, depth - 1, fewest, projection) for inner in part]
    x, y = part[:2]
    if not (isinstance(x, int | float) and isinstance(y, int | float) and abs(x) < 1e12 > abs(y)):
        raise BadShape("The shape has a coordinate that is not a number. Redraw it.")
    if projection:
        x, y = projection(x, y)
    if not (abs(x) <= 180 and abs(y) <= 90):
        raise BadShape(
            "The shape is not in longitude and latitude, nor in a coordinate system that the file "
            "names. Export it with its system (a shapefile's .prj), or give `crs` in the mapping."
        )
    return [x, y]


def _polygons(shape: Mapping[str, Any]) -> list[Any]:
    kind, coordinates = shape["type"], shape.get("coordinates", [])
    return [coordinates] if kind == "Polygon" else coordinates if kind == "MultiPolygon" else []


def joined(shapes: Iterable[Geometry]) -> Geometry | None:
    """One shape of the different polygons of several; where none has any, the first shape."""
    pieces = list(shapes)
    polygons = {repr(polygon): polygon for piece in pieces for polygon in _polygons(piece)}
    if len(pieces) < 2 or not polygons or all(piece == pieces[0] for piece in pieces):
        return pieces[0] if pieces else None
    return {"type": "MultiPolygon", "coordinates": list(polygons.values())}


def area_m2(shape: Mapping[str, Any]) -> float | None:
    """On the WGS 84 ellipsoid, less any holes. None for a line or a point."""

    def ring_m2(ring: list[list[float]]) -> float:
        return abs(float(_ellipsoid().polygon_area_perimeter(*zip(*ring, strict=True))[0]))

    area = math.fsum(
        ring_m2(outer) - math.fsum(map(ring_m2, holes)) for outer, *holes in _polygons(shape)
    )
    return round(area, 2) if area >= 0.01 else None


def flaw(shape: Mapping[str, Any]) -> str | None:
    """Why `area_m2` may not give the area that was meant. Parts that only touch are sound."""
    import shapely

    try:
        parts = [shapely.Polygon(outer, holes) for outer, *holes in _polygons(shape)]
    except (shapely.errors.ShapelyError, ValueError):
        return "has a ring with too few points"
    for part in parts:
        reason = shapely.is_valid_reason(part)
        if reason.startswith("Self-intersection"):
            return "crosses itself"
        if reason.startswith(("Hole lies outside", "Holes are nested")):
            return "has a hole that is not inside it"
    if 1 < len(parts) <= _MOST_PARTS_COMPARED:
        inner = shapely.point_on_surface(parts)
        if len(shapely.STRtree(parts).query(inner, predicate="within")[0]) > len(parts):
            return "has parts that lie on one another"
    return None


@cache
def _ellipsoid() -> Any:
    from pyproj import Geod

    return Geod(ellps="WGS84")
