"""The limits and effects of treatments, each on a case that can be worked out on paper."""

import math
from dataclasses import replace

import numpy as np
import pytest

from keelplan.deterioration.model import Duration, Model
from keelplan.network.actions import Action
from keelplan.network.dates import PartialDate
from keelplan.network.records import Facility, Network, Work
from keelplan.notices import InputError
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.presets import preset_scenario
from keelplan.planning.problem.build import build_problem
from keelplan.planning.problem.checks import scenario_errors
from keelplan.planning.scenario import CommittedWork, Scenario

HALVING = Model(
    tuple(
        Duration(
            state, ("AC", "AAC", "PCC"), {"intercept": -math.log(math.log(2))}, {"intercept": 0.0}
        )
        for state in (1, 2)
    )
)
"""At any age, half of the pavement in a state leaves it in a year."""
SEAL = Action("seal", "minor", ("AC",), 1.0, lasts_years=3, life_factor=2.0)
OVERLAY = Action("overlay", "major", ("AC",), 10.0)
SEALED = 0.5**0.5
"""The chance of staying, with twice the scale."""


def section(name="a", state=1, age=0, **others):
    return Facility(name, name, "AC", 100.0, state=state, age_in_state=age, **others)


def scenario_of(*actions, **changes):
    return replace(Scenario(2030, 5, (71, 41), (1.0, 1.0, 1.0), actions), **changes)


def problem_of(facilities, *actions, work=(), model=HALVING, **changes):
    network = Network(tuple(facilities), work=tuple(work))
    return build_problem(network, scenario_of(*actions, **changes), model)


def staying(problem, actions):
    """Each year's chance of not dropping, and the actions allowed, along the path with no drop."""
    cell, found = problem.start.cell[0], []
    for year, action in enumerate(actions):
        allowed = [
            name
            for name, ok in zip(problem.actions, problem.allowed[year][:, cell], strict=True)
            if ok
        ]
        found.append((pytest.approx(problem.cells.chance[action, cell, 0]), allowed[1:]))
        cell = problem.cells.next_cell[action, cell, 0]
    return found


def test_minor_work_lasts_its_years_and_bars_other_minor_work():
    patch = Action("patch", "minor", ("AC",), 1.0, life_factor=1.5)
    problem, _ = problem_of([section()], SEAL, patch, OVERLAY)
    free = ["seal", "patch", "overlay"]
    assert staying(problem, [1, 0, 0, 0]) == [
        (SEALED, free),
        (SEALED, ["overlay"]),
        (SEALED, ["overlay"]),
        (0.5, free),
    ]


def test_an_effect_outlives_a_drop_and_age_goes_on_counting():
    problem, _ = problem_of([section(age=4)], SEAL)
    cells = problem.cells
    stayed, dropped, _ = cells.next_cell[1, problem.start.cell[0]]
    assert (cells.age[stayed], cells.state[dropped], cells.age[dropped]) == (5, 1, 0)
    assert cells.chance[0, dropped, 0] == pytest.approx(SEALED)


def test_major_work_ends_an_effect():
    problem, _ = problem_of([section()], SEAL, OVERLAY)
    assert staying(problem, [1, 2, 0])[-1] == (0.5, ["seal", "overlay"])


@pytest.mark.parametrize(("done", "years_left"), [(2027, 0), (2028, 1), (2029, 2), (2030, 3)])
def test_work_on_file_runs_on_into_the_plan(done, years_left):
    problem, _ = problem_of([section()], SEAL, work=[Work("a", PartialDate(done, 6), "seal")])
    expected = [(SEALED, [])] * years_left + [(0.5, ["seal"])] * (4 - years_left)
    assert staying(problem, [0] * 4) == expected


def test_a_later_renewal_on_file_ends_an_effect_even_if_the_catalog_lacks_it():
    work = [
        Work("a", PartialDate(2029, 5), "seal"),
        Work("a", PartialDate(2029, 9), "new", major=True),
    ]
    assert staying(problem_of([section()], SEAL, work=work)[0], [0]) == [(0.5, ["seal"])]


def test_a_models_own_term_goes_before_the_life_factor():
    own = {"intercept": -math.log(math.log(2)), "action=seal": math.log(4)}
    model = Model(tuple(replace(one, log_scale=own) for one in HALVING.durations))
    assert staying(problem_of([section()], SEAL, model=model)[0], [1])[0][0] == 0.5**0.25


def test_the_least_age_holds_in_the_best_state_only():
    facilities = [section("new", 1, 2), section("older", 1, 3), section("worn", 2, 0)]
    problem, _ = problem_of(facilities, replace(SEAL, min_age=3))
    assert problem.allowed[0][1, problem.start.cell].tolist() == [False, True, True]


def test_a_treatment_keeps_to_its_uses_in_any_case_of_letters():
    facilities = [section(use, use=use) for use in ("runway", "apron")] + [section()]
    problem, _ = problem_of(facilities, replace(SEAL, uses=("Runway",)))
    assert problem.allowed[0][1, problem.start.cell].tolist() == [True, False, False]


@pytest.mark.parametrize("method", ["paper", "fast"])
def test_failed_pavement_is_rebuilt_and_restoration_stops_short_of_new(method):
    actions = (
        replace(OVERLAY, states=(2,)),
        Action("rebuild", "major", ("AC",), 30.0, states=(3,), restores_to=2),
    )
    scenario = scenario_of(*actions, years=1, max_share=(1.0, 1.0, 0.0))
    network = Network((section("fair", 2), section("failed", 3)))
    result = plan(network, scenario, HALVING, Options(runs=2, method=method))
    assert [(w.action, w.cost) for w in result.first_year] == [("overlay", 1000), ("rebuild", 3000)]
    assert [f.state_chance[0] for f in result.facilities] == [(1, 0, 0), (0, 1, 0)]
    assert "It ends the year at PCI 41 to 70." in result.reasons[1].summary


def test_money_lapses_oldest_first():
    budget = {"budget": 100.0, "carry_over": True, "carry_over_years": 2}
    money = problem_of([section()], OVERLAY, **budget)[0].budget
    funds, at_hand = money.amount, []
    for year, spend in enumerate([0, 0, 150, 0, 0]):
        at_hand.append(money.at_hand(funds, year))
        funds = money.after(funds, year, spend)
    assert at_hand == [100, 200, 300, 250, 300]


def test_work_committed_by_state_is_reserved_at_that_states_price_and_done_only_there():
    overlay = replace(OVERLAY, unit_cost=(10.0, 10.0, 25.0))
    work = CommittedWork("overlay", 2031, "a", states=(2,))
    scenario = scenario_of(overlay, years=2, budget=1000.0, committed=(work,))
    future = plan(Network((section(),)), scenario, HALVING, Options(runs=50)).facilities[0]
    assert 0 < future.action_chance["overlay"][1] == future.state_chance[0][1]
    with pytest.raises(InputError, match="committed_over_budget"):
        problem_of([section()], overlay, budget=1000.0, committed=(replace(work, states=()),))


@pytest.mark.parametrize("order", [1, -1])
def test_work_committed_by_state_gives_way_to_a_plain_commitment(order):
    both = (CommittedWork("seal", 2030, "a", states=(1,)), CommittedWork("overlay", 2030, "a"))
    problem, _ = problem_of([section()], SEAL, OVERLAY, committed=both[::order])
    assert problem.allowed[0][:, problem.start.cell[0]].tolist() == [False, False, True]


def test_the_charge_at_the_horizon_is_for_the_treatment_that_will_suit():
    """Sound pavement has all of its life, as age tells nothing. Worn pavement has none."""
    actions = (
        replace(OVERLAY, states=(2,)),
        Action("rebuild", "major", ("AC",), 30.0, states=(3,)),
    )
    problem, _ = problem_of(
        [section()], *actions, horizon_value=True, critical_pci_by_use={"other": 70}
    )
    by_state = [problem.end_charge_per_m2[problem.cells.state == s].max() for s in range(3)]
    assert np.allclose(by_state, [0, 10, 30])


@pytest.mark.parametrize(
    ("action", "why"),
    [
        (replace(SEAL, surfaces=("BRICK",)), "no section has its surface, BRICK"),
        (replace(SEAL, uses=("helipad",)), "no section has its use, helipad"),
        (
            replace(SEAL, states=(1,), min_age=20),
            "range of PCI (71 to 100) and least age (20 years)",
        ),
        (replace(SEAL, life_factor=1.0), "does not slow the wear"),
        (replace(SEAL, states=(3,)), "does not slow the wear"),
        (replace(SEAL, unit_cost=99.0), "budget could not pay"),
    ],
)
def test_a_treatment_that_can_never_be_chosen_is_told_why(action, why):
    scenario = scenario_of(action, OVERLAY, budget=1000.0, goal="best_condition")
    warnings = plan(Network((section(),)), scenario, HALVING, Options(runs=0)).warnings
    (found,) = [w for w in warnings if w.code == "action_never_chosen"]
    assert why in found.message
    assert found.column == "actions.seal"


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        (
            {"actions": (replace(OVERLAY, states=(2,)),)},
            "pavement_without_treatment",
            "PCI 40 or below",
        ),
        (
            {"actions": (replace(OVERLAY, uses=("apron",)),)},
            "pavement_without_treatment",
            "of this use",
        ),
        ({"priority_by_use": {"runwy": 2.0}}, "use_not_found", "Did you mean 'runway'?"),
        (
            {
                "actions": (replace(OVERLAY, states=(2, 3)),),
                "committed": (CommittedWork("overlay", 2030, "a"),),
            },
            "committed_unsuited",
            "1 case: a",
        ),
        (
            {"actions": (replace(OVERLAY, states=(2, 3)),), "whole_branch": True},
            "group_without_treatment",
            "1 case: b",
        ),
    ],
)
def test_pavement_that_no_treatment_suits_is_named(changes, code, words):
    network = Network((section(use="runway"), replace(section("b", 3, use="runway"), branch="a")))
    _, warnings = build_problem(network, scenario_of(OVERLAY, **changes), HALVING)
    assert words in next(w.message for w in warnings if w.code == code)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"actions": (replace(OVERLAY, lasts_years=3),)}, "actions.overlay.lasts_years"),
        ({"actions": (replace(OVERLAY, life_factor=1.2),)}, "actions.overlay.life_factor"),
        ({"actions": (replace(SEAL, restores_to=2),)}, "actions.seal.restores_to"),
        (
            {"actions": (replace(OVERLAY, states=(1, 2), restores_to=2),)},
            "actions.overlay.restores_to",
        ),
        ({"actions": (replace(OVERLAY, restores_to=3),)}, "actions.overlay.restores_to"),
        ({"actions": (replace(OVERLAY, states=(41, 70)),)}, "actions.overlay.states"),
        ({"actions": (replace(OVERLAY, states=()),)}, "actions.overlay.states"),
        ({"actions": (replace(SEAL, lasts_years=0),)}, "actions.seal.lasts_years"),
        ({"actions": (replace(SEAL, life_factor=0.0),)}, "actions.seal.life_factor"),
        ({"actions": (replace(SEAL, min_age=-1),)}, "actions.seal.min_age"),
        ({"carry_over_years": 3}, "carry_over_years"),
        ({"critical_pci_by_use": {"runway": 65}}, "critical_pci.use.runway"),
        ({"priority_by_rank": {"P": -1.0}}, "priority.rank.P"),
        ({"priority_by_use": {"apron": 1.0, "Apron": 2.0}}, "priority.use.Apron"),
        ({"goal": "best"}, "goal"),
    ],
)
def test_a_wrong_or_contradictory_key_is_refused_by_name(changes, key):
    assert [error.column for error in scenario_errors(scenario_of(OVERLAY, **changes))] == [key]


def test_a_preset_lends_its_treatments_to_like_surfaces_but_not_to_turf():
    names = ("Asphalt", "Concrete", "Turf")
    network = Network(tuple(Facility(name, name, name, 100.0, state=5) for name in names))
    model = Model(
        tuple(Duration(s, (*names, "AC", "AAC"), {"intercept": 2.0}, {}) for s in range(1, 5))
    )
    result = plan(network, preset_scenario("general_aviation", 2030), model, Options(runs=0))
    work = ["asphalt_reconstruction", "concrete_reconstruction", "do_nothing"]
    assert [one.action for one in result.first_year] == work
    assert {"actions_borrowed", "surface_without_major_action"} <= {w.code for w in result.warnings}
