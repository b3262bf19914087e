from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelplan.network.states import state_of
from keelplan.planning.bands import arranged, bands_for, reaching, spans_of, states_for
from keelplan.planning.presets import preset_scenario
from keelplan.planning.problem.checks import scenario_errors

USUAL = (86, 71, 56, 41)
AIRFIELD = preset_scenario("general_aviation", 2030)


def ranges_of(scenario):
    return {one.name: spans_of(one.states, scenario.min_pci) for one in scenario.actions}


@pytest.mark.parametrize(
    ("min_pci", "wanted", "bands"),
    [
        (USUAL, [71, 56], USUAL),
        (USUAL, [66], (86, 66, 56, 41)),
        (USUAL, [66, 71], (86, 71, 66, 56, 41)),
        (USUAL, [76, 70], (86, 76, 70, 56, 41)),
        (USUAL, [21], (*USUAL, 21)),
        ((*USUAL, 26, 11), [63], (86, 71, 63, 41, 26, 11)),
    ],
)
def test_a_near_edge_moves_and_a_far_one_is_added_while_there_is_room(min_pci, wanted, bands):
    assert bands_for(min_pci, wanted) == bands


@given(st.sets(st.integers(1, 5), min_size=1))
def test_states_and_ranges_of_pci_say_the_same(states):
    assert states_for(spans_of(states, USUAL), USUAL) == tuple(sorted(states))


def test_a_range_gets_its_own_edges():
    moved = arranged(AIRFIELD, AIRFIELD.critical_pci_by_use, {}, {"crack_seal": [(60, 94)]})
    assert moved.min_pci == (95, 86, 71, 60, 56, 41)
    assert ranges_of(moved) == ranges_of(AIRFIELD) | {"crack_seal": [(60, 94)]}


def test_major_work_follows_a_critical_pci_upwards_unless_its_range_was_given():
    raised = arranged(AIRFIELD, {"runway": 75, "taxiway": 70}, {}, {})
    ranges = ranges_of(reaching(raised, AIRFIELD, leaving={"concrete_restoration"}))
    assert ranges["mill_and_overlay"] == [(41, 75)]
    assert ranges["concrete_restoration"] == [(41, 70)]
    assert ranges["asphalt_reconstruction"] == [(0, 55)]
    assert reaching(raised, raised) == raised


@pytest.mark.parametrize("preset", ["general_aviation", "paper"])
@given(st.lists(st.integers(0, 99), min_size=1, max_size=6))
def test_any_critical_pcis_give_a_sound_scenario(preset, pcis):
    before = preset_scenario(preset, 2030)
    critical = {f"use {number}": pci for number, pci in enumerate(pcis)}
    after = reaching(arranged(before, critical, {}, {}), before)
    assert scenario_errors(after) == []
    assert after.critical_pci_by_use == critical
    assert all(state_of(pci, after.min_pci) > state_of(pci + 1, after.min_pci) for pci in pcis)


def test_bands_that_suit_already_leave_a_scenario_as_it_is():
    scenario = replace(AIRFIELD, critical_pci_by_branch={"RW1": 85})
    assert arranged(scenario, scenario.critical_pci_by_use, {"RW1": 85}, {}) == scenario
