"""Each constraint on a case that can be worked out on paper, in the program and in the runs.

An overlay of one section costs 1,000.
"""

from dataclasses import replace
from functools import partial

import pytest

from keelplan.files.folder import read_folder
from keelplan.network.actions import Action
from keelplan.network.records import Network
from keelplan.notices import InputError
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.problem.build import build_problem
from keelplan.planning.scenario import CommittedWork, ForbiddenWork
from tests.planning.small_cases import (
    COIN,
    OVERLAY,
    PATCH,
    actions_of,
    coin_plan,
    coin_scenario,
    random_case,
    section,
)

ANYTHING = (1.0, 1.0)
ONE = [section("a")]


@pytest.fixture(params=["paper", "fast"])
def planned(request):
    return partial(coin_plan, method=request.param, runs=2)


def assert_spends(result, by_year, total=None):
    total = sum(by_year) if total is None else total
    assert result.expected_cost_by_year == pytest.approx(by_year, abs=1e-3)
    assert result.simulation.mean_cost_by_year == pytest.approx(by_year)
    assert result.expected_cost == pytest.approx(total)
    assert result.simulation.mean_cost == pytest.approx(total)
    assert sum(result.simulation.cost_by_action.values()) == pytest.approx(total)


def test_discounting(planned):
    assert_spends(planned(ONE, discount_rate=0.25), [1000] * 3, total=1000 + 800 + 640)


def test_inflation(planned):
    assert_spends(planned(ONE, inflation_rate=0.1), [1000, 1100, 1210])


def test_inflation_outgrows_a_level_budget(planned):
    result = planned(ONE, inflation_rate=0.1, budget=1150.0)
    assert result.simulation.mean_cost_by_year == pytest.approx([1000, 1100, 0])
    assert [shortfall.year for shortfall in result.shortfalls] == [2022]


def test_costs_by_state(planned):
    dearer_when_worn = replace(OVERLAY, unit_cost=(10.0, 30.0))
    assert_spends(planned([section("a", state=2)], actions=(dearer_when_worn,)), [3000, 1000, 1000])


def test_standards_by_use_and_by_branch(planned):
    facilities = [section(name, name, use="apron") for name in ("east", "west")] + ONE
    result = planned(
        facilities, max_share_by_use={"apron": ANYTHING}, max_share_by_branch={"west": (1.0, 0.0)}
    )
    assert actions_of(result) == ["do_nothing", "overlay", "overlay"]
    assert_spends(result, [2000] * 3)
    assert result.simulation.breach_rate == 0


def test_horizon_value_makes_the_last_year_look_after_the_pavement(planned):
    """Worn pavement is charged an overlay. A patch costs 100, and cuts 500 expected to 250."""
    last_year = {"years": 1, "max_share": ANYTHING, "actions": (OVERLAY, PATCH)}
    assert actions_of(planned(ONE, **last_year)) == ["do_nothing"]
    result = planned(ONE, horizon_value=True, **last_year)
    assert_spends(result, [100])
    assert result.expected_end_charge == pytest.approx(250)


def test_horizon_value_grows_with_the_life_that_is_used():
    network, scenario, model = random_case(0)
    problem, _ = build_problem(network, replace(scenario, horizon_value=True), model)
    for span, _, state, _ in problem.cells.runs_of_ages():
        charge = problem.end_charge_per_m2[span]
        if state == 0:
            assert charge[0] == 0
            assert (charge[1:] > charge[:-1]).all()
        else:
            assert charge == pytest.approx(min(a.unit_cost for a in scenario.actions[:2]))


def test_committed_work(planned):
    committed = (CommittedWork("overlay", 2021, facility_id="b"),)
    result = planned([*ONE, section("b", area_m2=70)], max_share=ANYTHING, committed=committed)
    assert_spends(result, [0, 700, 0])
    assert result.facilities[1].action_chance["overlay"] == (0, 1, 0)


def test_forbidden_work(planned):
    result = planned(ONE, forbidden=(ForbiddenWork(years=(2021,), branch="runway"),))
    assert_spends(result, [1000, 0, 1000])
    assert [(s.year, s.share) for s in result.shortfalls] == [(2021, pytest.approx(0.5))]


def test_nothing_is_done_that_would_undo_a_later_commitment():
    network, scenario, model = random_case(0, facilities=1)
    slab = replace(network.facilities[0], surface="PCC")
    scenario = replace(scenario, committed=(CommittedWork("rebuild", 2022, facility_id="F0"),))
    problem, _ = build_problem(Network((slab,)), scenario, model)
    overlay = problem.allowed[:, problem.actions.index("overlay"), problem.start.cell[0]]
    assert overlay.tolist() == [False, False, False, True]


def test_a_closure_is_paid_once_for_each_branch(planned):
    result = planned([*ONE, section("b"), section("c", "taxiway")], closure_cost=500.0)
    assert_spends(result, [4000] * 3)
    assert result.first_year_closure_cost == 1000
    assert result.simulation.cost_by_action["closures"] == 3000


def test_a_closure_can_make_minor_work_the_cheaper(planned):
    dear_patch = replace(PATCH, unit_cost=12.0)
    year = {"years": 1, "max_share": (1.0, 0.3), "actions": (OVERLAY, dear_patch)}
    assert actions_of(planned(ONE, **year)) == ["overlay"]
    assert actions_of(planned(ONE, closure_cost=500.0, **year)) == ["patch"]


def test_unspent_budget_is_carried_over(planned):
    budget = (2500.0, 0.0, 500.0)
    assert planned(ONE, budget=budget).simulation.mean_cost_by_year == (1000, 0, 0)
    result = planned(ONE, budget=budget, carry_over=True)
    assert result.status == "optimal"
    assert_spends(result, [1000] * 3)


def test_money_is_kept_back_for_a_commitment(planned):
    result = planned(
        [*ONE, section("b", "apron")],
        years=2,
        budget=(1500.0, 0.0),
        carry_over=True,
        committed=(CommittedWork("overlay", 2021, branch="apron"),),
    )
    assert result.simulation.mean_cost_by_year == (0, 1000)
    assert result.simulation.years_over_budget == 0


def test_whole_branch_work_covers_every_facility_of_the_surface(planned):
    facilities = [section("worn", state=2), section("sound"), section("other", "taxiway")]
    year = {"years": 1, "max_share": (1.0, 0.5)}
    assert actions_of(planned(facilities, **year)) == ["overlay", "do_nothing", "do_nothing"]
    result = planned(facilities, whole_branch=True, **year)
    assert actions_of(result) == ["overlay", "overlay", "do_nothing"]


def test_a_ban_on_one_facility_stops_whole_branch_work(planned):
    ban = (ForbiddenWork("overlay", facility_id="b"),)
    result = planned([*ONE, section("b")], whole_branch=True, forbidden=ban)
    assert result.simulation.mean_cost == 0


def test_a_minor_action_may_change_the_surface():
    network, scenario, model = random_case(0, facilities=1)
    slab = replace(network.facilities[0], surface="PCC", state=1, age_in_state=9)
    coat = Action("coat", "minor", ("PCC",), 1.0, becomes="AC")
    problem, _ = build_problem(Network((slab,)), replace(scenario, actions=(coat,)), model)
    cells = problem.cells
    after = cells.next_cell[1, problem.start.cell[0], 0]
    assert (cells.surfaces[cells.surface[after]], cells.age[after]) == ("AC", 10)


@pytest.mark.parametrize(
    ("changes", "code", "named"),
    [
        ({"budget": 999.0}, "committed_over_budget", "2021 (overlay on a) costs up to 1,000"),
        ({"budget": 400.0, "carry_over": True}, "committed_over_budget", "allows 800"),
        ({"budget": 1200.0, "closure_cost": 300.0}, "committed_over_budget", "up to 1,300"),
        ({"budget": 1500.0, "whole_branch": True}, "committed_over_budget", "on a, b"),
        (
            {"whole_branch": True, "forbidden": (ForbiddenWork(facility_id="b"),)},
            "committed_whole_branch",
            "forbidden work on b",
        ),
    ],
)
def test_a_contradiction_is_refused_with_the_clash_named(changes, code, named):
    committed = (CommittedWork("overlay", 2021, facility_id="a"),)
    with pytest.raises(InputError) as refusal:
        build_problem(
            Network((*ONE, section("b"))), coin_scenario(committed=committed, **changes), COIN
        )
    [notice] = refusal.value.notices
    assert notice.code == code
    assert named in notice.message


@pytest.mark.parametrize("key", ["max_share_by_use", "max_share_by_branch"])
def test_horizon_value_follows_each_branchs_own_standard(ohare, key):
    folder, lenient = read_folder(ohare), (1.0, 1.0, 0.05)
    names = {getattr(f, key.removeprefix("max_share_by_")) for f in folder.network.facilities}
    costs = [
        plan(
            folder.network,
            replace(folder.scenario, horizon_value=True, **standard),
            folder.model,
            Options(runs=0),
        ).expected_cost
        for standard in ({"max_share": lenient}, {key: dict.fromkeys(names, lenient)})
    ]
    assert costs[0] == pytest.approx(28.5e6, abs=0.05e6)
    assert costs[1] == pytest.approx(costs[0])
