"""The sample airport, dated so that its last survey is recent and its plan is current."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from keelplan.files.folder import Folder, read_folder
from keelplan.network.records import Network
from keelplan.planning.scenario import paper_scenario
from keelplan.sample.history import simulate_history
from keelplan.sample.runways import runway_shapes

SAMPLE_CODE = "ORD"
SAMPLE_NAME = "O'Hare stand-in"
_SEED = 2019


def sample_airport(today: date) -> Folder:
    """Runways that match the paper's Table 2. Areas, ages and all of the history are invented."""
    start_year = today.year + (today.month > 10)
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
