import json
from dataclasses import replace

import numpy as np
import pytest

from keelplan.files.folder import read_folder
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.problem.build import build_problem
from tests.planning.brute_force import cheapest
from tests.planning.small_cases import actions_of, coin_plan, random_case, section

METHODS = ("paper", "fast")


def first_year(ohare, name, method):
    folder = read_folder(ohare, scenario=ohare / name)
    return plan(folder.network, folder.scenario, folder.model, Options(runs=0, method=method))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["scenario.toml", "tight-budget.toml", "whole-branch.toml"])
def test_the_ohare_optima_are_met_and_proven(ohare, name, method):
    expected = json.loads((ohare / "expected.json").read_text())[name]["expected_cost"]
    result = first_year(ohare, name, method)
    assert result.status == "optimal"
    assert result.expected_cost == pytest.approx(expected, rel=1e-4)
    assert result.gap <= 1e-4
    assert result.expected_cost * (1 - result.gap) <= expected * (1 + 1e-7)


def test_ohare_on_a_short_budget_is_reported_and_stays_within_it(ohare):
    result = first_year(ohare, "short-budget.toml", "fast")
    assert result.status == "standards_unmet"
    assert all(shortfall.share > shortfall.limit for shortfall in result.shortfalls)
    assert {shortfall.year for shortfall in result.shortfalls} >= {2015}
    assert 2_950_000 < sum(work.cost for work in result.first_year) <= 3_000_000
    facilities = read_folder(ohare).network.facilities
    worst_state_excess_m2 = sum(
        (shortfall.share - shortfall.limit) * facility.area_m2
        for shortfall in result.shortfalls
        for facility in facilities
        if shortfall.state == 3 and facility.branch == shortfall.branch
    )
    # HiGHS gives 59,111.1 for the literal program's linear relaxation.
    assert 59_111 <= worst_state_excess_m2 <= 59_111 * 1.001


def test_the_cells_move_as_the_reference_transitions_say(ohare):
    folder = read_folder(ohare)
    problem, _ = build_problem(folder.network, folder.scenario, folder.model)
    cells = problem.cells
    for case in json.loads((ohare / "expected.json").read_text())["transitions"]:
        keel = [("location", "keel") in cells.traits[family] for family in cells.family]
        [cell] = [
            cell
            for cell in range(len(cells))
            if keel[cell] == (case["location"] == "keel")
            and cells.surfaces[cells.surface[cell]] == case["surface"]
            and (cells.state[cell] + 1, cells.age[cell]) == (case["state"], case["age_in_state"])
        ]
        action = problem.actions.index(case["action"])
        found = [cells.expected(1.0 * (cells.state == s))[action, cell] for s in range(3)]
        assert found == pytest.approx(case["next_state"], abs=1e-6)


@pytest.mark.parametrize(
    ("seed", "states", "whole_branch", "budget_share"),
    [(1, 3, False, None), (2, 2, True, None), (3, 4, False, None), (4, 3, False, 0.5)],
)
def test_tiny_cases_agree_with_brute_force(seed, states, whole_branch, budget_share):
    network, scenario, model = random_case(seed, facilities=4, years=3, states=states)
    scenario = replace(scenario, whole_branch=whole_branch)
    if budget_share:
        free = plan(network, scenario, model, Options(runs=0))
        scenario = replace(
            scenario, budget=(1e6, *budget_share * np.array(free.expected_cost_by_year[1:]))
        )
    cost, actions = cheapest(network, scenario, model)
    for method in METHODS:
        result = plan(network, scenario, model, Options(runs=0, method=method, gap=1e-7))
        assert result.expected_cost == pytest.approx(cost, rel=1e-6)
        assert actions_of(result) == actions


@pytest.mark.parametrize("method", METHODS)
def test_a_short_budget_goes_where_it_removes_most_excess(method):
    worn = [section("small", state=2), section("large", area_m2=150, state=2)]
    result = coin_plan(worn, method, years=1, budget=1600.0)
    assert actions_of(result) == ["do_nothing", "overlay"]
    [shortfall] = result.shortfalls
    assert (shortfall.branch, shortfall.year, shortfall.state) == ("runway", 2020, 2)
    assert (shortfall.share, shortfall.limit) == (pytest.approx(0.4), 0.0)


@pytest.mark.parametrize("method", METHODS)
def test_the_worst_state_is_mended_first(method):
    network, scenario, model = random_case(0, facilities=2, years=1)
    fair, poor = (replace(f, branch="B", surface="AC", age_in_state=0) for f in network.facilities)
    facilities = (replace(fair, state=2, area_m2=110.0), replace(poor, state=3, area_m2=100.0))
    one_overlay = 111 * scenario.actions[0].unit_cost
    scenario = replace(scenario, max_share=(1, 0, 0), budget=one_overlay)
    options = Options(runs=0, method=method)
    result = plan(replace(network, facilities=facilities), scenario, model, options)
    assert actions_of(result)[1] == "overlay"


@pytest.mark.parametrize("method", METHODS)
def test_a_budget_holds_to_the_cent(method):
    assert coin_plan([section("a")], method, budget=1000.0).status == "optimal"
    assert coin_plan([section("a")], method, budget=999.9999).expected_cost_by_year[0] == 0


@pytest.mark.parametrize("method", METHODS)
def test_with_no_money_or_no_actions_the_runs_still_end(method):
    for changes in ({"budget": 0.0}, {"actions": ()}):
        result = coin_plan([section("a")], method, runs=2, **changes)
        assert result.status == "standards_unmet"
        assert [s.share for s in result.shortfalls] == [0.5, 1.0], "as the two runs have it"
        unsimulated = coin_plan([section("a")], method, runs=0, **changes)
        assert [s.share for s in unsimulated.shortfalls] == pytest.approx([0.5, 0.75, 0.875])
        assert (result.simulation.mean_cost, result.simulation.infeasible_years) == (0, 4)
