"""What pages read in bulk is held to what the plain records give."""

import random
from dataclasses import replace

import pytest

from keelplan.condition.airport import network_condition
from keelplan.deterioration.history import unrecorded_work
from keelplan.network.actions import Action
from keelplan.planning.scenario import paper_scenario
from keelplan.service.airports.network import load_network
from keelplan.service.airports.service import create_airport
from keelplan.service.airports.tables import FacilityRow, InspectionRow, WorkRow
from keelplan.service.condition.jumps import load_jumps
from keelplan.service.condition.service import load_branch, load_conditions
from tests.stores import both_databases

SCENARIO = paper_scenario(2025)
DATES = [f"{year}{rest}" for year in range(2010, 2016) for rest in ("", "-03", "-03-09", "-11")]
PCIS = [None, 0, 33.3, 48.3, 50.5, 70, 85, 85.1, 96, 100]


@pytest.fixture
def tangled(session):
    """Two airports whose dates overlap at every precision."""
    generator = random.Random(1)
    airports = [create_airport(session, code) for code in ("A", "B")]
    for number in range(160):
        own = {"airport_id": airports[number % 2].id}
        names = {"facility_id": f"F{number}", "branch": f"B{number % 5}", "surface": "APC"}
        built = generator.choice([None, *DATES])
        facility = FacilityRow(**own, **names, area_m2=1 + number, constructed=built)
        session.add(facility)
        for day in generator.sample(DATES, generator.randrange(7)):
            pci = generator.choice(PCIS)
            session.add(InspectionRow(**own, facility=facility, date=day, pci=pci))
        for day in generator.sample(DATES, generator.randrange(3)):
            action = generator.choice(["asphalt_overlay", "apc_patching", "do_nothing", "repair"])
            major = generator.choice([None, True, False])
            session.add(WorkRow(**own, facility=facility, date=day, action=action, major=major))
    session.commit()
    session.expire_all()
    return airports


@both_databases
def test_conditions_are_those_of_the_records(session, tangled):
    found = load_conditions(session, tangled)
    for airport in tangled:
        expected = network_condition(load_network(session, airport), SCENARIO)
        assert found[airport.id].facilities == expected.facilities
        assert found[airport.id].trend == expected.trend
        branch = [one for one in expected.facilities if one.facility.branch == "B2"]
        assert load_branch(session, airport, "B2", SCENARIO).facilities == branch


@both_databases
def test_a_partial_restoration_is_read_as_in_the_records(session, tangled):
    repair = Action("repair", "major", ("APC",), 9.0, restores_to=2)
    scenario = replace(SCENARIO, actions=(*SCENARIO.actions, repair))
    expected = network_condition(load_network(session, tangled[0]), scenario)
    found = [
        one
        for branch in expected.branches
        for one in load_branch(session, tangled[0], branch.name, scenario).facilities
    ]
    assert {one.facility.facility_id: one for one in found} == expected.by_id
    assert {one.pci for one in found if one.renewed} == {75, 100}


@both_databases
def test_jumps_are_those_that_the_engine_finds_in_the_whole_history(session, tangled):
    airport, generator = tangled[0], random.Random(2)
    for _ in range(4):
        network = load_network(session, airport)
        expected = unrecorded_work(network, SCENARIO.min_pci, SCENARIO.actions)
        assert len(expected) > 20
        assert load_jumps(session, airport, SCENARIO) == list(expected)
        for row in generator.sample(session.query(InspectionRow).order_by("id").all(), 30):
            row.pci = generator.choice(PCIS)
        for row in generator.sample(session.query(WorkRow).order_by("id").all(), 15):
            session.delete(row)
        session.commit()
