"""Where each section lies, and the paving job that it belongs to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import shapely
from shapely import affinity

from keelplan.network.records import Facility
from keelplan.sample.runway import Runway

_MAIN = Runway((38.9000, -99.7000), (38.89715, -99.67920), 30.0)
"""All is placed in metres along this runway and to its left. No airport is really there."""
_CROSSING_M, _CROSSING_DEGREES = 1300.0, 70.0


@dataclass(frozen=True, slots=True)
class Job:
    """Pavement that was built and renewed together. Years count back from the plan's first."""

    surface: str
    built: int
    overlaid: int | None = None


JOBS = {
    "runway": Job("AAC", 38, 16),
    "runway_end": Job("PCC", 24),
    "extension": Job("AC", 11),
    "crosswind": Job("AAC", 44, 23),
    "crosswind_north": Job("AC", 27),
    "a_west": Job("AAC", 30, 7),
    "a_east": Job("AAC", 37, 19),
    "b_south": Job("AC", 22),
    "b_north": Job("AC", 33),
    "terminal": Job("PCC", 36),
    "terminal_new": Job("PCC", 9),
    "old_ramp": Job("APC", 31, 14),
    "tie_downs": Job("AC", 26),
    "tie_downs_new": Job("AC", 4),
    "cargo": Job("PCC", 52),
    "hangars_old": Job("AC", 35),
    "hangars_new": Job("AC", 13),
}

Span = tuple[float, float]
Piece = tuple[Any, str]
"""An outline and its job."""


@dataclass(frozen=True, slots=True)
class _Branch:
    code: str
    branch: str
    name: str
    use: str
    rank: str
    pieces: Sequence[Piece]
    is_crosswind: bool = False
    """Its pieces are placed along the crosswind runway, from the crossing."""


def _along(across: Span, cuts: Sequence[float], *jobs: str) -> list[Piece]:
    """A strip cut into sections. The last job named has all that remain."""
    return [
        (shapely.box(start, across[0], end, across[1]), jobs[min(place, len(jobs) - 1)])
        for place, (start, end) in enumerate(pairwise(cuts))
    ]


def _across(middle: float, width: float, cuts: Sequence[float], *jobs: str) -> list[Piece]:
    strips = _along((middle - width / 2, middle + width / 2), cuts, *jobs)
    return [(affinity.affine_transform(box, (0, 1, 1, 0, 0, 0)), job) for box, job in strips]


def _taxiway(name: str, rank: str, pieces: Sequence[Piece], crosswind: bool = False) -> _Branch:
    return _Branch(f"T{name}", f"TW {name}", f"Taxiway {name}", "taxiway", rank, pieces, crosswind)


def _runway(name: str, rank: str, pieces: Sequence[Piece], crosswind: bool = False) -> _Branch:
    code = f"R{name.partition('-')[0]}"
    return _Branch(code, f"RW {name}", f"Runway {name}", "runway", rank, pieces, crosswind)


def _apron(code: str, name: str, rank: str, pieces: Sequence[Piece]) -> _Branch:
    return _Branch(code, name, name, "apron", rank, pieces)


def _branches() -> Iterator[_Branch]:
    """Where two meet, the pavement belongs to the earlier."""
    main = _along((-15, 15), (0, 150), "runway_end")
    main += _along((-15, 15), (150, 420, 700, 980, 1240, 1520), "runway")
    yield _runway("10-28", "P", main + _along((-15, 15), (1520, 1680, 1830), "extension"))
    cross = _along((-11.5, 11.5), (-350, -170, 0, 220, 430), "crosswind")
    cross += _along((-11.5, 11.5), (430, 620, 800), "crosswind_north")
    yield _runway("3-21", "S", cross, crosswind=True)

    parallel = _along((-127.5, -112.5), (0, 190, 380, 570, 760), "a_west")
    parallel += _along((-127.5, -112.5), (760, 950, 1130, 1256, 1520), "a_east")
    yield _taxiway("A", "P", parallel + _along((-127.5, -112.5), (1520, 1680, 1830), "extension"))
    exits = (
        (9, "runway_end", "a_west"), (380, "runway", "a_west"), (700, "runway", "a_west"),
        (1020, "runway", "a_east"), (1510, "runway", "a_east"), (1821, "extension", "extension"),
    )  # fmt: skip
    for number, (place, near, far) in enumerate(exits, 1):
        yield _taxiway(f"A{number}", "P", _across(place, 18, (-15, -60, -112.5), near, far))

    parallel = _along((69.5, 80.5), (-350, -150, 27, 220), "b_south")
    parallel += _along((69.5, 80.5), (220, 420, 610, 800), "b_north")
    yield _taxiway("B", "S", parallel, crosswind=True)
    links = (
        (-344, "crosswind", "b_south"), (200, "crosswind", "b_south"),
        (500, "crosswind_north", "b_north"), (794, "crosswind_north", "b_north"),
    )  # fmt: skip
    for number, (place, near, far) in enumerate(links, 1):
        pieces = _across(place, 12, (11.5, 38, 69.5), near, far)
        yield _taxiway(f"B{number}", "S", pieces, crosswind=True)
    to_aprons = (
        ("C", "S", 190, "cargo"), ("D", "P", 400, "a_west"), ("E", "P", 560, "a_west"),
        ("F", "S", 700, "old_ramp"), ("G", "S", 930, "a_east"),
    )  # fmt: skip
    for name, rank, place, job in to_aprons:
        yield _taxiway(name, rank, _across(place, 18, (-127.5, -170), job))

    stands = (360, 440, 520, 600)
    terminal = _along((-215, -170), stands, "terminal")
    terminal += _along((-255, -215), stands, "terminal", "terminal_new")
    yield _apron("AT", "Terminal apron", "P", terminal)
    rows = (640, 720, 800, 880, 960)
    ramp = _along((-205, -170), rows, "old_ramp", "old_ramp", "old_ramp", "tie_downs_new")
    ramp += _along((-250, -205), rows, "tie_downs", "tie_downs", "tie_downs", "tie_downs_new")
    yield _apron("AG", "GA apron", "S", ramp)
    yield _apron("AC", "Cargo apron", "S", _along((-230, -170), (120, 170, 220, 270), "cargo"))
    pads = _along((-160, -127.5), (0, 60), "a_west")
    yield _apron("AR", "Run-up pads", "S", pads + _along((-160, -127.5), (1770, 1830), "extension"))

    spine = _across(800, 11, (-250, -290), "hangars_old")
    spine += _along((-301, -290), (650, 800, 950), "hangars_old", "hangars_old", "hangars_new")
    for lane, place in enumerate(range(655, 950, 41)):
        spine += _across(place, 10, (-301, -420), "hangars_old" if lane < 5 else "hangars_new")
    yield _Branch("HL", "Hangar lanes", "T-hangar taxilanes", "taxilane", "T", spine)


def sections() -> Iterator[tuple[Facility, Job]]:
    paved = shapely.Polygon()
    for branch in _branches():
        for number, (placed, job) in enumerate(branch.pieces, 1):
            outline = _from_the_crossing(placed) if branch.is_crosswind else placed
            outline, paved = outline.difference(paved), paved.union(outline)
            facility = Facility(
                f"{branch.code}-{number:02}",
                branch.branch,
                JOBS[job].surface,
                float(round(outline.area)),
                branch.use,
                attributes={"branch_name": branch.name, "rank": branch.rank},
                shape=_geojson(outline),
            )
            yield facility, JOBS[job]


def _from_the_crossing(outline: Any) -> Any:
    return affinity.translate(affinity.rotate(outline, _CROSSING_DEGREES, (0, 0)), _CROSSING_M)


def _geojson(outline: Any) -> dict[str, Any]:
    parts = (shapely.geometry.polygon.orient(part) for part in shapely.get_parts(outline))
    rings = [[[_MAIN.point(*at) for at in one.exterior.coords]] for one in parts if one.area > 1]
    return {"type": "MultiPolygon", "coordinates": rings}
