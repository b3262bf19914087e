"""Facilities drawn from their shapes, on a plane that touches the earth at the airport."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any

import shapely

from keelplan.network.records import Facility
from keelplan_frontend.airfield.drawing import Axis, DrawnBranch, Label, Piece, ScaleDrawing
from keelplan_frontend.condition.groups import use_rank

METRES_PER_DEGREE = 111_195.0
MAX_LABELS = 100
MAX_WIDENING = 6
_LEGIBLE_WIDTH = 0.045
"""Of the whole drawing: what a runway needs for its keel and outband to be told apart."""
_MARGIN = 0.075

Point = tuple[float, float]
Ring = list[Point]
Shape = Mapping[str, Any]


def draw_to_scale(
    facilities: Sequence[Facility], shapes: Mapping[str, Shape]
) -> ScaleDrawing | None:
    """`shapes` are GeoJSON geometries by facility id. None if no facility has one."""
    rings = _project(facilities, shapes)
    if not rings:
        return None
    places: dict[str, list[int]] = defaultdict(list)
    for place in rings:
        places[facilities[place].branch].append(place)
    names = sorted(places, key=lambda name: _importance([facilities[p] for p in places[name]]))
    outlines = {
        name: [shapely.Polygon(ring) for place in places[name] for ring in rings[place]]
        for name in names[:MAX_LABELS]
    }
    pavement = shapely.STRtree([outline for found in outlines.values() for outline in found])
    branches = [
        _branch(name, {place: rings[place] for place in places[name]}, outlines.get(name), pavement)
        for name in names
    ]
    xs, ys = zip(
        *(point for found in rings.values() for ring in found for point in ring), strict=True
    )
    width, height = max(xs) - min(xs), max(ys) - min(ys)
    margin = max(width, height, 10) * _MARGIN
    box = (min(xs) - margin, min(ys) - margin, width + 2 * margin, height + 2 * margin)
    return ScaleDrawing(box, branches, _widening(branches, max(width, height)), len(rings))


def _importance(members: Sequence[Facility]) -> tuple[object, float]:
    return use_rank(members[0].use), -sum(facility.area_m2 for facility in members)


def _branch(
    name: str, rings: Mapping[int, list[Ring]], outlines: Sequence[Any] | None, pavement: Any
) -> DrawnBranch:
    """A straight branch has its label off the end that has more room; any other, on top."""
    pieces = [Piece(place, "".join(map(_path, found))) for place, found in rings.items()]
    if not outlines:
        return DrawnBranch(name, pieces, None, None)
    if (axis := _axis(outlines)) is None:
        inside = max(outlines, key=lambda outline: outline.area).representative_point()
        return DrawnBranch(name, pieces, Label(inside.x, inside.y), None)

    def crowding(side: int) -> int:
        beyond = shapely.Point(axis.point(side * 0.7))
        return len(pavement.query(beyond, predicate="dwithin", distance=0.17 * axis.length))

    side = min((-1, 1), key=crowding)
    angle = math.radians(axis.degrees)
    label = Label(*axis.point(side / 2), side * math.cos(angle), side * math.sin(angle))
    return DrawnBranch(name, pieces, label, axis)


def _axis(outlines: Sequence[Any]) -> Axis | None:
    """Of a branch that is long, thin and straight."""
    envelope = shapely.oriented_envelope(shapely.GeometryCollection(outlines))
    if not envelope.area or sum(outline.area for outline in outlines) < 0.5 * envelope.area:
        return None
    short, long = sorted(pairwise(envelope.exterior.coords[:3]), key=lambda side: math.dist(*side))
    if math.dist(*long) < 8 * math.dist(*short):
        return None
    (west_x, west_y), (east_x, east_y) = sorted(long)
    degrees = math.degrees(math.atan2(east_y - west_y, east_x - west_x))
    centre = envelope.centroid
    return Axis(centre.x, centre.y, degrees, math.dist(*long), math.dist(*short))


def _widening(branches: Sequence[DrawnBranch], extent: float) -> int:
    """Only where all branches are straight: a wider runway would hide its taxiways and aprons."""
    widths = [branch.axis.width for branch in branches if branch.axis]
    if len(widths) < len(branches):
        return 1
    return max(1, min(MAX_WIDENING, round(_LEGIBLE_WIDTH * extent / max(widths))))


def _project(facilities: Sequence[Facility], shapes: Mapping[str, Shape]) -> dict[int, list[Ring]]:
    parts = {
        place: found
        for place, facility in enumerate(facilities)
        if (found := list(_parts(shapes.get(facility.facility_id) or {})))
    }
    if not parts:
        return {}
    longitude, latitude = next(iter(parts.values()))[0][1][0][:2]
    across = METRES_PER_DEGREE * math.cos(math.radians(latitude))

    def flat(positions: Sequence[Sequence[float]]) -> Ring:
        return [
            (
                ((east - longitude + 180) % 360 - 180) * across,
                (latitude - north) * METRES_PER_DEGREE,
            )
            for east, north, *_ in positions
        ]

    return {
        place: [flat(ring) for closed, ring in found if closed]
        or _with_area([flat(line) for _, line in found], facilities[place].area_m2)
        for place, found in parts.items()
    }


def _parts(shape: Shape) -> Iterator[tuple[bool, Sequence[Sequence[float]]]]:
    """The rings, lines and points of a geometry, each with whether it is a ring."""
    for member in shape.get("geometries", ()):
        yield from _parts(member)
    kind, coordinates = shape.get("type", ""), shape.get("coordinates") or ()
    for part in coordinates if kind.startswith("Multi") else [coordinates]:
        if kind.endswith("Polygon"):
            yield from ((True, ring) for ring in part if len(ring) >= 4)
        elif part:
            yield False, [part] if kind.endswith("Point") else part


def _with_area(lines: Sequence[Ring], area_m2: float) -> list[Ring]:
    """A centre line as a band, or a point as a square, of the facility's area."""
    length = sum(math.dist(*step) for line in lines for step in pairwise(line))
    if length:
        centre = shapely.MultiLineString([line for line in lines if len(line) > 1])
        body = centre.buffer(area_m2 / length / 2, cap_style="flat", join_style="mitre")
    else:
        body = shapely.Point(lines[0][0]).buffer(math.sqrt(area_m2) / 2, cap_style="square")
    return [list(ring.coords) for ring in shapely.get_rings(shapely.get_parts(body))]


def _path(ring: Ring) -> str:
    points = (point for point, _ in groupby(f"{x:.1f} {y:.1f}" for x, y in ring[:-1]))
    return f"M{' '.join(points)}z"
