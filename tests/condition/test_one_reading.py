"""The dashboard, the forecast and the planner read a history alike."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keelplan.condition.airport import network_condition
from keelplan.deterioration.forecast import forecast
from keelplan.deterioration.model import Duration, Model
from keelplan.network.actions import Action
from keelplan.network.dates import PartialDate
from keelplan.network.records import Facility, Inspection, Network, Work
from keelplan.planning.problem.build import build_problem
from keelplan.planning.scenario import Scenario

SCENARIO = Scenario(
    2026,
    1,
    actions=(
        Action("overlay", "major", ("AC",), 9.0),
        Action("repair", "major", ("AC",), 5.0, restores_to=2),
        Action("seal", "minor", ("AC",), 1.0),
    ),
)
SLOW = Model(tuple(Duration(s, ("AC",), {"intercept": 5.0}, {"intercept": 0.0}) for s in (1, 2)))
"""A state lasts some 150 years, so that a facility is most likely as its last record left it."""
FACILITY = Facility("a", "A", "AC", 100.0)


def states_read(network):
    (shown,) = network_condition(network, SCENARIO).facilities
    (ahead,) = forecast(
        network, SLOW, SCENARIO.min_pci, SCENARIO.actions, date(2026, 12, 31), 2026
    ).facilities
    problem, _ = build_problem(network, SCENARIO, SLOW)
    planned = problem.cells.state[problem.start.cell[0]]
    return shown.state, np.argmax(ahead.underlying_probability) + 1, planned + 1


def history(ratings, work, facility=FACILITY):
    return Network(
        (facility,),
        tuple(Inspection("a", PartialDate.parse(day), pci) for day, pci in ratings),
        tuple(Work("a", PartialDate.parse(day), action) for day, action in work),
    )


@pytest.mark.parametrize(
    ("work", "state", "pci"),
    [
        (("2026", "overlay"), 1, 100),
        (("2025", "overlay"), 3, 45),
        (("2026-06", "unspecified_work"), 3, 45),
        (("2026-06", "seal"), 3, 45),
    ],
)
def test_work_around_a_rating_of_45_in_april(work, state, pci):
    network = history([("2026-04", 45)], [work])
    assert states_read(network) == (state,) * 3
    assert network_condition(network, SCENARIO).facilities[0].pci == pci


days = st.builds(
    "{}{}".format,
    st.integers(2023, 2026),
    st.sampled_from(["", "-01-01", "-04", "-04-15", "-09", "-12-31"]),
)


@settings(max_examples=250)
@given(
    ratings=st.dictionaries(
        days, st.sampled_from([20, 45, 60, 70, 85, 100]), min_size=1, max_size=4
    ),
    work=st.dictionaries(
        days, st.sampled_from(["overlay", "repair", "seal", "unspecified_work"]), max_size=3
    ),
    constructed=st.none() | days.map(PartialDate.parse),
    state=st.none() | st.integers(1, 3),
)
def test_any_history(ratings, work, constructed, state):
    facility = replace(FACILITY, constructed=constructed, state=state)
    shown, ahead, planned = states_read(history(ratings.items(), work.items(), facility))
    assert shown == ahead == planned
