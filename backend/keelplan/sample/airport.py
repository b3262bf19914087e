"""The stand-in for O'Hare, dated so that its last survey is recent and its plan is current."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from keelplan.files.folder import Folder, read_folder
from keelplan.network.records import Facility, Network
from keelplan.planning.scenario import paper_scenario
from keelplan.sample.history import simulate_history
from keelplan.sample.life import first_year
from keelplan.sample.runway import Runway

SAMPLE_CODE = "ORD"
SAMPLE_NAME = "O'Hare stand-in"
_SEED = 2019


def sample_airport(today: date) -> Folder:
    """Runways that match the paper's Table 2. Areas, ages and all of the history are invented."""
    start_year = first_year(today)
    stand_in = read_folder(Path(__file__).with_name("stand_in")).network.facilities
    shapes = runway_shapes(stand_in)
    rng = np.random.default_rng(_SEED)
    histories = [simulate_history(facility, start_year, rng) for facility in stand_in]
    network = Network(
        facilities=tuple(replace(f, shape=shapes[f.facility_id]) for f, _, _ in histories),
        inspections=tuple(row for _, inspections, _ in histories for row in inspections),
        work=tuple(row for _, _, work in histories for row in work),
        name=SAMPLE_NAME,
        simulated=True,
    )
    return Folder(network, paper_scenario(start_year), None, ())


# Runway ends from OurAirports (public domain). Lengths follow from the facilities' areas.
RUNWAYS = {
    "R4L": Runway((41.98170, -87.91390), (41.99750, -87.89640), 45.72),
    "R4R": Runway((41.95330, -87.89940), (41.96990, -87.87980), 45.72),
    "R9L": Runway((42.00283, -87.92667), (42.00283, -87.89909), 45.72),
    "R9R": Runway((41.98390, -87.91835), (41.98390, -87.88905), 45.72),
    "R10C": Runway((41.96570, -87.93150), (41.96570, -87.89180), 60.96),
    "R10L": Runway((41.96900, -87.93150), (41.96910, -87.88370), 45.72),
    "R14R": Runway((41.99040, -87.93310), (41.96310, -87.90240), 60.96),
}


def runway_shapes(facilities: Sequence[Facility]) -> dict[str, dict[str, Any]]:
    """A GeoJSON geometry of the right area for each facility."""
    return {
        facility_id: shape
        for branch, runway in RUNWAYS.items()
        for facility_id, shape in _tile(runway, [f for f in facilities if f.branch == branch])
    }


def _tile(runway: Runway, facilities: Sequence[Facility]) -> Iterator[tuple[str, dict[str, Any]]]:
    keel_area = sum(f.area_m2 for f in facilities if f.location == "keel")
    edge = runway.width_m / 2
    keel = edge * keel_area / sum(f.area_m2 for f in facilities)
    lanes = {"keel": [(-keel, keel)], "outband": [(-edge, -keel), (keel, edge)]}
    for location, strips in lanes.items():
        width_m = sum(left - right for right, left in strips)
        reached = 0.0
        for facility in (f for f in facilities if f.location == location):
            along = (reached, reached + facility.area_m2 / width_m)
            rings = [[runway.strip(along, across)] for across in strips]
            yield facility.facility_id, {"type": "MultiPolygon", "coordinates": rings}
            reached = along[1]
