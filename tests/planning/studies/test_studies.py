from dataclasses import replace

import pytest

from keelplan.files.folder import Folder
from keelplan.files.folder_export import write_folder
from keelplan.files.study_json import study_from_dict, study_to_dict
from keelplan.notices import InputError
from keelplan.planning.options import Options
from keelplan.planning.scenario import CommittedWork, ForbiddenWork
from keelplan.planning.studies.budget_curve import budget_curve
from keelplan.planning.studies.delay import delay_cost
from keelplan.planning.studies.least_budget import least_budget
from keelplan.planning.studies.risk_frontier import risk_frontier
from keelplan.planning.watch import Cancelled, Watch
from keelplan.service.studies.job import STUDIES
from tests.planning.policy_cases import OVERLAY, PATCH, memoryless, network, scenario

LASTING = memoryless(1e-9)
WORN = network(("A", 30, 2), ("B", 50, 2), ("B", 50, 1))
"""Renewing what is worn costs 300 on A and 500 on B, or 1,000 on all of B."""
FEW = Options(runs=20)


@pytest.mark.parametrize(("whole_branch", "needed"), [(False, 800), (True, 1300)])
def test_the_least_budget_pays_for_the_backlog(whole_branch, needed):
    found = least_budget(WORN, scenario(3, whole_branch=whole_branch, budget=5.0), LASTING, FEW)
    assert 0.95 * needed <= found.too_little < needed <= found.budget <= 1.05 * needed
    assert found.at_budget.standards_met
    assert found.at_budget.outcome.mean_cost == pytest.approx(needed)


def test_the_least_budget_spreads_work_that_need_not_be_done_at_once():
    """Two overlays of 1,000 are committed for the second year, and money can be carried over."""
    committed = (CommittedWork("overlay", 2031, branch="A"),)
    chosen = scenario(2, committed=committed, carry_over=True)
    found = least_budget(network(("A", 100, 1), ("A", 100, 1)), chosen, LASTING, FEW)
    assert found.budget == pytest.approx(1000, rel=0.01)


def test_the_least_budget_buys_whole_jobs():
    """A fifth of an overlay a year would do, were pavement divisible. A whole one costs 1,000."""
    four = network(*[("A", 100, 1)] * 4)
    found = least_budget(four, scenario(8, max_share=(1.0, 0.3)), memoryless(0.1))
    assert found.too_little < 1000 <= found.budget <= 1050
    assert found.at_budget.standards_met


def test_no_budget_is_needed_or_none_is_enough():
    assert least_budget(network(("A", 10, 1)), scenario(2), LASTING, FEW).budget == 0
    barred = least_budget(WORN, scenario(2, forbidden=(ForbiddenWork(branch="A"),)), LASTING, FEW)
    assert (barred.budget, barred.at_budget) == (None, None)


def test_each_budget_buys_its_condition():
    curve = budget_curve(WORN, scenario(2), LASTING, FEW, budgets=[500, 0, 300])
    assert [point.budget for point in curve.points] == [0, 300, 500, None]
    assert [point.outcome.breach_rate for point in curve.points] == [1, 0.5, 0.25, 0]
    assert [point.standards_met for point in curve.points] == [False, False, False, True]


def test_the_usual_budgets_reach_one_that_clears_the_backlog():
    curve = budget_curve(WORN, scenario(4), LASTING, Options(runs=1))
    assert [point.budget for point in curve.points] == [100, 150, 200, 300, 500, 800, None]
    assert curve.points[-2].standards_met


def test_a_budget_below_the_committed_work_is_left_out_with_a_warning():
    chosen = scenario(2, committed=(CommittedWork("overlay", 2030, branch="A"),))
    curve = budget_curve(WORN, chosen, LASTING, FEW, budgets=[200, 300])
    assert [point.budget for point in curve.points] == [300, None]
    assert "committed_over_budget" in [notice.code for notice in curve.basis.warnings]


def test_a_delay_costs_the_inflation_and_a_year_in_breach():
    found = delay_cost(WORN, scenario(4, inflation_rate=0.1), LASTING, FEW)
    assert found.delayed.cost_difference.mean == pytest.approx(80)
    assert found.catch_up_cost == pytest.approx(880)
    assert found.delayed.outcome.breach_rate_by_year == (1, 0, 0, 0)
    assert "80 ± 0 more" in found.summary
    assert "2.0 more branch-years" in found.summary


def test_the_frontier_prices_each_level_of_risk():
    case = network(("A", 100, 1)), scenario(1, actions=(OVERLAY, PATCH)), memoryless(0.2, 0.05)
    found = risk_frontier(*case, Options(runs=300), targets=[0.3, 0.01, 0.1])
    assert [point.outcome.mean_cost for point in found.points] == [1000, 100, 0]
    assert [rule.outcome.mean_cost for rule in found.rules] == [1000, 100, 0]
    assert all(point.reached for point in found.points)


@pytest.mark.parametrize(
    ("study", "arguments", "options"),
    [
        (risk_frontier, {"targets": [25]}, FEW),
        (risk_frontier, {"targets": [float("nan")]}, FEW),
        (budget_curve, {"budgets": [-1]}, FEW),
        (budget_curve, {"budgets": list(range(21))}, FEW),
        (delay_cost, {"years": 2}, FEW),
        (least_budget, {}, replace(FEW, runs=0)),
    ],
)
def test_bad_arguments_are_refused(study, arguments, options):
    with pytest.raises(InputError, match="bad_option"):
        study(WORN, scenario(2), LASTING, options, **arguments)


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_can_be_cancelled(name):
    with pytest.raises(Cancelled):
        STUDIES[name](WORN, scenario(2), LASTING, FEW, Watch(cancelled=lambda: True))


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (["risk", "--target", "0.2"], "risk_frontier"),
        (["budgets"], "budget_curve"),
        (["least-budget"], "least_budget"),
        (["delay"], "delay_cost"),
    ],
)
def test_the_commands_print_tables_and_json(keelplan, tmp_path, words, name):
    write_folder(Folder(WORN, scenario(2, assumed_costs=True), LASTING), tmp_path / "airport")
    command = ("study", *words, tmp_path / "airport", "--runs", "20")
    document = keelplan(*command, "--json").json
    assert document["study"] == name
    assert study_to_dict(study_from_dict(document)) == document
    printed = " ".join(keelplan(*command).stdout.split())
    assert document["summary"] in printed
    assert "assumed" in printed
