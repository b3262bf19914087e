from dataclasses import replace

import numpy as np
import pytest

from keelplan.files.folder import read_folder
from keelplan.network.records import Network
from keelplan.planning.explain.reasons import rank_inspections, reasons_for
from keelplan.planning.fast.first_year import solve_first_year
from keelplan.planning.fast.layout import layout_of
from keelplan.planning.fast.what_if import WhatIf
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.problem.build import build_problem
from keelplan.planning.scenario import CommittedWork, ForbiddenWork
from keelplan.planning.simulation.policy import Alternatives
from keelplan.planning.watch import UNWATCHED
from tests.planning.small_cases import COIN, OVERLAY, PATCH, coin_plan, coin_scenario, section

ONE_YEAR = {"years": 1, "actions": (OVERLAY, PATCH)}


@pytest.mark.parametrize("method", ["paper", "fast"])
def test_a_patch_that_the_standard_needs(method):
    [reason] = coin_plan([section("a")], method, max_share=(1.0, 0.3), **ONE_YEAR).reasons
    assert (reason.action, reason.rule, reason.binding_state) == ("patch", "standard", 2)
    assert (reason.drop_chance, reason.drop_chance_without) == pytest.approx((0.25, 0.5))
    assert (reason.next_best_action, reason.next_best_cost) == ("overlay", 1000)
    assert reason.next_best_extra_cost == pytest.approx(900)
    assert "more than 30% of runway" in reason.summary
    assert "25.0% with the work, and 50.0% without" in reason.summary


def test_where_no_other_choice_meets_the_standard_none_is_priced():
    [reason] = coin_plan([section("a")], **ONE_YEAR).reasons
    assert (reason.action, reason.next_best_extra_cost) == ("overlay", None)


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({}, ["standard", "not_needed"]),
        ({"whole_branch": True}, ["standard", "whole_branch"]),
        ({"budget": 500.0}, ["budget", "standard"]),
        ({"committed": (CommittedWork("patch", 2020, "sound"),)}, ["standard", "committed"]),
        ({"forbidden": (ForbiddenWork(facility_id="sound"),)}, ["standard", "only_choice"]),
        ({"horizon_value": True}, ["standard", "least_cost"]),
    ],
)
def test_the_rule_that_binds(changes, rules):
    facilities = [section("worn", state=2), section("sound")]
    result = coin_plan(facilities, max_share=(1.0, 0.4), **ONE_YEAR, **changes)
    assert [reason.rule for reason in result.reasons] == rules


def test_under_a_risk_target_the_reason_names_the_chance():
    problem, _ = build_problem(Network((section("a"),)), coin_scenario(), COIN)
    alternatives = Alternatives(np.array([[np.inf, 0.0]]), np.array([False]))
    [reason] = reasons_for(problem, np.array([1]), alternatives, risk_target=0.35)
    assert (reason.rule, reason.binding_state) == ("standard", None)
    assert "over the target of 35%" in reason.summary


def test_the_next_best_cost_is_what_imposing_that_choice_adds(ohare):
    folder = read_folder(ohare)
    options = Options(runs=0, gap=1e-6)
    free = plan(folder.network, folder.scenario, folder.model, options)
    assert "implausible_effect" not in {warning.code for warning in free.warnings}
    for reason in [r for r in free.reasons if r.action == "apc_patching"][::25]:
        imposed = (CommittedWork(reason.next_best_action, 2015, reason.facility_id),)
        scenario = replace(folder.scenario, committed=imposed)
        extra = (
            plan(folder.network, scenario, folder.model, options).expected_cost - free.expected_cost
        )
        assert reason.next_best_extra_cost == pytest.approx(extra, rel=0.1, abs=150)


def test_inspections_are_ranked_by_what_knowing_would_save():
    """Patching sound pavement saves 1.5 an m2, and patching worn pavement wastes 1."""
    sections = [section("known"), section("small"), section("large", area_m2=300)]
    scenario = coin_scenario(max_share=(1.0, 1.0), horizon_value=True, **ONE_YEAR)
    problem, _ = build_problem(Network(tuple(sections)), scenario, COIN)
    start = replace(
        problem.start,
        possible_cell=np.tile([0, problem.cells.state.argmax()], (3, 1)),
        possible_chance=np.array([[1, 0], [0.8, 0.2], [0.8, 0.2]]),
    )
    problem, options = replace(problem, start=start), Options()
    outlook, _ = solve_first_year(problem, layout_of(problem), options, UNWATCHED)
    ranked = rank_inspections(
        problem, outlook.action, WhatIf(problem, outlook, options, UNWATCHED).cost_per_m2()
    )
    assert [value.facility_id for value in ranked] == ["large", "small"]
    assert [value.expected_saving for value in ranked] == pytest.approx([60, 20])
    assert ranked[0].chance_of_change == pytest.approx(0.2)
    assert ranked[0].likeliest_change != "patch"
    costs = WhatIf(problem, outlook, options, UNWATCHED).cost_per_m2()
    [untended, _] = rank_inspections(problem, 0 * outlook.action, costs)
    assert (untended.likeliest_change, untended.chance_of_change) == ("patch", pytest.approx(0.8))
