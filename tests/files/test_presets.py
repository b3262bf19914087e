"""A scenario that names a preset: what it takes from it, and what is stored."""

from dataclasses import replace
from pathlib import Path

import pytest

from keelplan.files import scenario_document
from keelplan.files.scenario_document import scenario_from_dict, scenario_to_dict
from keelplan.files.scenario_toml import parse_scenario, read_scenario, scenario_to_toml
from keelplan.notices import InputError
from keelplan.planning.presets import preset_scenario

AVIATION = preset_scenario("general_aviation", 2030)
OWN = {"kind": "minor", "surfaces": ["AC"], "unit_cost": 3.0}


def read(**keys):
    return scenario_from_dict({"preset": "General Aviation", "start_year": 2030, **keys})


def actions_of(scenario):
    return {action.name: action for action in scenario.actions}


def test_general_aviation_has_the_countys_treatments_and_commercial_is_dearer():
    county = read_scenario(Path(__file__).parents[1] / "cases" / "county" / "scenario.toml")
    own, dearer = actions_of(read()), actions_of(read(preset="commercial"))
    for action in county.actions:
        assert replace(own[action.name], surfaces=action.surfaces) == action
    assert dearer["asphalt_reconstruction"].unit_cost == 262.5
    assert dearer["concrete_reconstruction"].unit_cost == 630


def test_whatever_is_left_out_is_the_presets():
    assert read() == AVIATION
    mine = read(
        years=5,
        actions={"crack_seal": {"unit_cost": 2}, "fog": OWN},
        priority={"use": {"Apron": 4}},
    )
    assert actions_of(mine)["crack_seal"] == replace(AVIATION.actions[0], unit_cost=2)
    assert list(actions_of(mine)) == [*actions_of(AVIATION), "fog"]
    assert mine.priority_by_use == {"runway": 3, "taxiway": 2, "other": 0.5, "Apron": 4}
    assert (mine.years, mine.assumed_costs) == (5, True)


def test_a_catalog_of_ones_own_stands_alone_and_is_not_called_assumed():
    mine = read(actions={"fog": OWN, "overlay": {**OWN, "kind": "major"}})
    assert (list(actions_of(mine)), mine.assumed_costs) == (["fog", "overlay"], False)


def test_one_added_major_treatment_keeps_the_presets_and_a_standard_reaches_the_runways():
    mine = read(actions={"whitetopping": {**OWN, "kind": "major"}}, max_share=[1, 1, 1, 0, 0])
    assert len(mine.actions) == len(AVIATION.actions) + 1
    assert mine.standard("09/27", "runway") == (1, 1, 1, 0, 0)


def test_the_preset_follows_the_files_own_bands():
    mine = read(min_pci=[71, 56, 41])
    overlay = actions_of(mine)["mill_and_overlay"]
    assert (overlay.states, overlay.unit_cost) == ((2, 3), (70, 70, 95, 95))
    assert mine.max_share_by_use == {"runway": (1, 1, 1, 0.01)}


def test_a_stored_scenario_is_not_changed_by_a_later_preset(monkeypatch):
    mine = replace(AVIATION, actions=AVIATION.actions[:2], carry_over=False, priority_by_rank={})
    stored, text = scenario_to_dict(mine), scenario_to_toml(mine)
    later = replace(AVIATION, discount_rate=0.07)
    monkeypatch.setattr(scenario_document, "preset_scenario", lambda *_: later)
    assert scenario_from_dict(stored) == parse_scenario(text) == mine
    assert read().discount_rate == 0.07


@pytest.mark.parametrize(
    ("keys", "column"),
    [
        ({"preset": "military"}, "preset"),
        ({"actions": {"crack_sael": {"unit_cost": 2}}}, "actions.crack_sael.kind"),
        ({"critical_pci": {"use": {"runway": 65}}}, "critical_pci.use.runway"),
        ({"priority": {"use": 3}}, "priority.use"),
    ],
)
def test_a_fault_beside_a_preset_is_named(keys, column):
    with pytest.raises(InputError) as refused:
        read(**keys)
    assert refused.value.notices[0].column == column
