"""The regional airfield's records, and a scenario that is short of money."""

from dataclasses import replace
from datetime import date

import numpy as np

from keelplan.files.folder import Folder
from keelplan.network.records import Network
from keelplan.planning.presets import preset_scenario
from keelplan.sample.life import first_year
from keelplan.sample.regional.history import job_lives, section_history
from keelplan.sample.regional.layout import JOBS, sections

REGIONAL_CODE = "PRAIRIE"
REGIONAL_NAME = "Prairie Regional"
_SEED = 4
_YEARLY = 400_000.0
_GRANTS = {1: 3_500_000.0, 5: 2_500_000.0}
"""By the year of the plan, from 0. They come on top of the yearly money."""


def regional_airport(today: date) -> Folder:
    """All of it is invented, and dated so that its last survey is recent."""
    preset = preset_scenario("general_aviation", first_year(today))
    budget = tuple(_YEARLY + _GRANTS.get(year, 0.0) for year in range(preset.years))
    shares = replace(preset.capital, federal_share=0.9, state_share=0.05)
    scenario = replace(preset, budget=budget, capital=shares)
    rng = np.random.default_rng(_SEED)
    lives = {job: job_lives(job, scenario, rng) for job in JOBS.values()}
    histories = [section_history(one, lives[job], scenario, rng) for one, job in sections()]
    network = Network(
        facilities=tuple(facility for facility, _, _ in histories),
        inspections=tuple(row for _, inspections, _ in histories for row in inspections),
        work=tuple(row for _, _, work in histories for row in work),
        name=REGIONAL_NAME,
        simulated=True,
    )
    return Folder(network, scenario, None, ())
