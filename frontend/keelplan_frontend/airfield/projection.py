"""Facilities' shapes as rings in metres, on a plane that touches the earth at the airport."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from keelplan.arrays import Floats, Ints
from keelplan.network.records import Facility

METRES_PER_DEGREE = 111_195.0

Shape = Mapping[str, Any]
Positions = Sequence[Sequence[float]]


@dataclass(frozen=True, slots=True)
class Lines:
    """Lines or closed rings, one after another. Those of one facility lie together."""

    points: Floats
    """`[point, 2]`: metres east and south."""
    line: Ints
    """`[point]`: the line that it lies on."""
    place: Ints
    """`[line]`: the place of its facility."""

    def of(self, wanted: NDArray[np.bool_]) -> "Lines":
        """`wanted` is `[line]`."""
        kept, renumbered = wanted[self.line], wanted.cumsum() - 1
        return Lines(self.points[kept], renumbered[self.line[kept]], self.place[wanted])

    def __add__(self, more: "Lines") -> "Lines":
        return Lines(
            np.vstack([self.points, more.points]),
            np.concatenate([self.line, more.line + len(self.place)]),
            np.concatenate([self.place, more.place]),
        )


def flat_rings(facilities: Sequence[Facility], shapes: Mapping[str, Shape]) -> Lines | None:
    """A centre line becomes a band, and a point a square, of the facility's area."""
    rings: dict[int, list[Positions]] = {}
    lines: dict[int, list[Positions]] = {}
    for place, facility in enumerate(facilities):
        own_rings, own_lines = _parts(shapes.get(facility.facility_id) or {})
        if own_rings:
            rings[place] = own_rings
        elif own_lines:
            lines[place] = own_lines
    if not rings and not lines:
        return None
    origin = next(iter((rings or lines).values()))[0][0]
    areas_m2 = np.array([facility.area_m2 for facility in facilities])
    flat = _flat(rings, origin)
    return flat + _with_area(_flat(lines, origin), areas_m2) if lines else flat


def svg_paths(rings: Lines) -> dict[int, str]:
    """By place, to a tenth of a metre. All are formatted at once: one by one is far slower."""
    points, line = rings.points.round(1), rings.line
    first = np.diff(line, prepend=-1) != 0
    moves = np.diff(points, axis=0, prepend=np.nan).any(axis=1)
    kept = first | (moves & ~np.roll(first, -1))  # `z` stands for a ring's last point.
    new_place = np.diff(rings.place[line], prepend=-1) != 0
    before = np.array([" ", "zM", "z|M"], dtype=object)[(first.astype(int) + new_place)[kept]]
    form = "%.1f %.1f".join([*before, "z"])
    paths = (form % tuple(points[kept].ravel().tolist())).split("|")[1:]
    return dict(zip(rings.place[line[new_place]].tolist(), paths, strict=True))


def _parts(shape: Shape) -> tuple[list[Positions], list[Positions]]:
    """A geometry's rings, and its lines. A point is a line of one position."""
    kind, coordinates = shape.get("type", ""), shape.get("coordinates") or ()
    if members := shape.get("geometries"):
        rings, lines = zip(*map(_parts, members), strict=True)
        return [*chain(*rings)], [*chain(*lines)]
    parts = coordinates if kind.startswith("Multi") else [coordinates]
    if kind.endswith("Polygon"):
        return [ring for part in parts for ring in part if len(ring) >= 4], []
    return [], [[part] if kind.endswith("Point") else part for part in parts if part]


def _flat(by_place: Mapping[int, Sequence[Positions]], origin: Sequence[float]) -> Lines:
    lines = [*chain(*by_place.values())]
    positions = [*chain(*lines)]
    east, north = (np.fromiter(map(itemgetter(axis), positions), float) for axis in (0, 1))
    east = ((east - origin[0] + 180) % 360 - 180) * math.cos(math.radians(origin[1]))
    return Lines(
        METRES_PER_DEGREE * np.column_stack([east, origin[1] - north]),
        np.arange(len(lines)).repeat([*map(len, lines)]),
        np.fromiter(by_place, np.intp).repeat([*map(len, by_place.values())]),
    )


def _with_area(lines: Lines, areas_m2: Floats) -> Lines:
    places, firsts = np.unique(lines.place[lines.line], return_index=True)
    long = lines.of(np.bincount(lines.line) > 1)
    bodies = np.full(len(places), None)
    if len(long.place):
        strings = shapely.linestrings(long.points, indices=long.line)
        owners = np.searchsorted(places, long.place)
        shapely.multilinestrings(strings, indices=owners, out=bodies)
        half_widths = areas_m2[places] / np.fmax(shapely.length(bodies), 1e-9) / 2
        bodies[~(shapely.length(bodies) > 0)] = None
        bodies = shapely.buffer(bodies, half_widths, cap_style="flat", join_style="mitre")
    flat = ~(shapely.area(bodies) > 0)
    corners, half_sides = lines.points[firsts[flat]].T, np.sqrt(areas_m2[places[flat]]) / 2
    bodies[flat] = shapely.box(*(corners - half_sides), *(corners + half_sides))
    polygons, body = shapely.get_parts(bodies, return_index=True)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return Lines(points, ring, places[body[polygon]])
