"""Ranges of PCI, years of life and critical PCIs, as they are typed in the editor."""

import pytest

from tests.frontend.planning.editing import Editor
from tests.frontend.planning.markup import errors_of, text_of

SEAL, OVERLAY = "actions.2", "actions.4"
RUNWAY, TAXIWAY = "critical_use.1.value", "critical_use.2.value"


@pytest.fixture
def scenario(plannable, editor):
    return Editor(editor, plannable, {"name": "Mine", "preset": "general_aviation"})


def test_a_treatment_is_shown_and_taken_in_pci_and_years(scenario):
    shown = [scenario.fields[f"{SEAL}.{name}"] for name in ("range", "lasts_years", "gained")]
    assert shown == [["71–100"], ["5"], ["1.67"]]
    typed = {"range": "0 to 40, 56-85", "lasts_years": "6", "gained": "2", "uses": "apron, runway"}
    scenario.send({f"{SEAL}.{name}": text for name, text in typed.items()})
    seal = scenario.stored["actions"]["surface_treatment"]
    assert (seal["states"], seal["life_factor"]) == ([2, 3, 5], 1.5)
    assert (seal["uses"], seal["lasts_years"]) == (["apron", "runway"], 6)


def test_the_years_gained_hold_when_a_treatment_is_made_to_last_longer(scenario):
    scenario.send({f"{SEAL}.lasts_years": "10"})
    assert scenario.stored["actions"]["surface_treatment"]["life_factor"] == 10 / (10 - 1.67)


def test_a_treatment_of_another_kind_leaves_the_old_effect_behind(scenario):
    scenario.send({f"{SEAL}.kind": "major", "actions.6.kind": "minor"})
    actions = scenario.stored["actions"]
    assert not {"lasts_years", "life_factor"} & actions["surface_treatment"].keys()
    assert "restores_to" not in actions["concrete_restoration"]


def test_a_new_treatment_needs_costs_only_within_its_range(scenario):
    scenario.send(reshape="add actions")
    row = f"actions.{scenario.fields['actions'][0].split()[-1]}"
    typed = {"name": "thin", "surfaces": "AC", "range": "56-85", "by_state": "true", "cost.2": "30"}
    answer = scenario.send({f"{row}.{name}": text for name, text in typed.items()})
    assert list(errors_of(answer)) == [f"{row}.cost.3".replace(".", "-")]
    scenario.send({f"{row}.cost.3": "40"})
    assert scenario.stored["actions"]["thin"]["unit_cost"] == [30, 30, 40, 40, 40]


def test_a_critical_pci_moves_a_near_edge_and_the_ranges_with_it(scenario):
    said = text_of(scenario.send({RUNWAY: "65", TAXIWAY: "65"}))
    assert "The bands of PCI become 86–100, 66–85, 56–65, 41–55 and 0–40" in said
    assert "The range becomes 41–65 for mill and overlay and 2 more." in said
    assert scenario.stored["critical_pci"]["use"]["runway"] == 65


def test_a_critical_pci_splits_a_band_whose_costs_and_standard_carry_over(scenario):
    scenario.send({RUNWAY: "62"})
    stored = scenario.stored
    overlay = stored["actions"]["mill_and_overlay"]
    assert stored["min_pci"] == [86, 71, 63, 56, 41]
    assert (overlay["states"], overlay["unit_cost"]) == ([3, 4, 5], [70, 70, 70, 70, 95, 95])
    assert stored["standards"]["use"]["runway"] == [1, 1, 1, 1, 1, 0.01]


def test_a_range_with_no_room_for_its_edges_says_what_it_became(scenario):
    typed = {RUNWAY: "90", TAXIWAY: "80", "critical_use.3.value": "30", f"{SEAL}.range": "10-20"}
    said = text_of(scenario.send(typed | {"actions.1.range": "45-100"}, reshape="redraw"))
    assert "When you save" in said
    assert "The range becomes 10–30 for surface treatment." in said
    assert len(scenario.stored["min_pci"]) == 4


def test_ranges_follow_bands_that_are_edited_by_hand(scenario):
    scenario.send({"min_pci.4": "36"})
    assert scenario.stored["min_pci"] == [86, 71, 56, 36]
    assert scenario.fields[f"{OVERLAY}.range"] == ["36–70"]


@pytest.mark.parametrize(
    ("name", "typed", "said"),
    [
        (f"{SEAL}.range", "good", "Enter a range of PCI, such as 41-70."),
        (f"{SEAL}.range", "70-170", "Enter a range of PCI, such as 41-70."),
        (f"{SEAL}.gained", "5", "It must gain fewer years than it lasts."),
        (f"{SEAL}.lasts_years", "0", "Minor work lasts 1 to 20 whole years."),
        (f"{SEAL}.min_age", "-1", "Give 0 to 100 whole years."),
        (f"{OVERLAY}.restores_to", "4", "It restores to a lower PCI than it may be done at"),
        (f"{OVERLAY}.cost.4", "-1", "Enter an amount of 0 or more"),
        (RUNWAY, "100", "Enter a PCI from 0 to 99."),
        (RUNWAY, "62.5", "Enter a whole number."),
        ("priority_rank.2.value", "-1", "A priority is a weight from 0"),
        ("carry_over_years", "99", "Money may be kept for 0 to 50 further years."),
    ],
)
def test_an_error_is_at_its_field_in_the_pages_words(scenario, name, typed, said):
    errors = errors_of(scenario.send({name: typed}))
    assert list(errors) == [name.replace(".", "-")]
    assert said in errors[name.replace(".", "-")]


def test_a_branch_has_its_own_critical_pci_and_priority(scenario):
    for name in ("critical_branch", "priority_branch"):
        scenario.send(reshape=f"add {name}")
    pci, weight = (f"{n}.{scenario.fields[n][0]}" for n in ("critical_branch", "priority_branch"))
    typed = {f"{pci}.name": "RW1", f"{pci}.value": "60", f"{weight}.value": "250"}
    errors = errors_of(scenario.send(typed | {f"{weight}.name": "TWAA"}))
    assert "Did you mean 'TWA'?" in errors[f"{weight}.name".replace(".", "-")]
    scenario.send({f"{weight}.name": "TWA"})
    stored = scenario.stored
    assert stored["critical_pci"]["branch"] == {"RW1": 60}
    assert stored["priority"]["branch"] == {"TWA": 250}


def test_a_seventh_critical_pci_is_refused_at_its_field(plannable, editor):
    uses = dict.fromkeys("abcdefg", 55)
    scenario = Editor(editor, plannable, {"min_pci": [76, 56], "critical_pci": {"use": uses}})
    errors = errors_of(scenario.send({f"critical_use.{n}.value": 10 * n for n in range(1, 8)}))
    assert list(errors) == ["critical_use-7-value"]


def test_committed_work_can_wait_on_a_range_of_pci(scenario, editor):
    scenario.send(reshape="add committed")
    row = f"committed.{scenario.fields['committed'][0]}"
    typed = {"action": "5", "branch": "RW1", "range": "41-70"}
    scenario.send({f"{row}.{name}": text for name, text in typed.items()} | {RUNWAY: "62"})
    assert scenario.stored["committed"][0]["states"] == [3, 4, 5]
    assert "if then at PCI 41–70" in text_of(editor.get("/airports/TST/scenarios"))
