from datetime import date
from itertools import product

import numpy as np
import pytest
from scipy import stats

from keelplan.deterioration.fit import fit
from keelplan.files.plan_json import plan_from_dict, plan_to_dict
from keelplan.planning.explain.comparison import compare, paired, verdict_of
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.result import Difference
from keelplan.planning.rules.rule import DoNothing
from keelplan.planning.simulation.batch import tally_of
from keelplan.planning.simulation.futures import draw_luck, run_futures
from keelplan.planning.simulation.policy import Strategy
from keelplan.sample.airport import sample_airport
from keelplan_frontend.summaries.branches import branch_shortfalls
from tests.planning.policy_cases import OVERLAY, PATCH, memoryless, network, problem_of, scenario

ABOVE, BELOW, SAME = Difference(2, 1, 3), Difference(-2, -3, -1), Difference(0, -1, 1)
UNCLEARLY_BELOW = Difference(-0.5, -2, 1)
CASE = (
    network(("A", 100, 1), ("A", 100, 2)),
    scenario(6, actions=(OVERLAY, PATCH), max_share=(1.0, 0.1)),
    memoryless(0.5, patched=0.02),
)


@pytest.mark.parametrize("runs", [10, 30, 500])
def test_the_interval_is_students(runs):
    differences = np.random.default_rng(runs).normal(3, 2, runs)
    found = paired(differences)
    expected = stats.ttest_1samp(differences, 0).confidence_interval()
    assert (found.low, found.high) == pytest.approx(tuple(expected), abs=2e-3)


def test_no_saving_is_claimed_over_better_condition():
    for condition in product([ABOVE, BELOW, SAME, UNCLEARLY_BELOW], repeat=3):
        barred = BELOW in condition or condition[0] is UNCLEARLY_BELOW
        assert (verdict_of(ABOVE, *condition) == "plan_saves") != barred


@pytest.mark.parametrize(
    ("cost", "breaches", "state", "verdict"),
    [
        (BELOW, ABOVE, SAME, "plan_buys_condition"),
        (BELOW, SAME, SAME, "rival_cheaper"),
        (BELOW, BELOW, SAME, "rival_cheaper"),
        (BELOW, ABOVE, BELOW, "rival_better_condition"),
        (SAME, BELOW, SAME, "rival_better_condition"),
        (SAME, ABOVE, SAME, "plan_better_condition"),
        (SAME, SAME, SAME, "no_clear_difference"),
        (Difference(5, None, None), ABOVE, ABOVE, "too_few_runs"),
    ],
)
def test_verdicts(cost, breaches, state, verdict):
    assert verdict_of(cost, breaches, state, SAME) == verdict


def test_a_plan_is_compared_on_its_own_futures():
    result = plan(*CASE, Options(runs=200))
    nothing, worst_first, critical, best = result.comparisons
    assert [c.policy for c in result.comparisons] == [
        "do_nothing", "worst_first", "critical_pci", "best_rule"
    ]  # fmt: skip
    assert (nothing.outcome.mean_cost, nothing.outcome.breach_rate) == (0, 1)
    assert nothing.cost_difference.mean == pytest.approx(-result.simulation.mean_cost)
    assert (nothing.verdict, nothing.saving) == ("plan_buys_condition", None)
    assert worst_first.saving == pytest.approx(
        worst_first.outcome.mean_cost - result.outcome.mean_cost
    )
    # Here the plan is the rule, so on the same luck they differ by nothing at all.
    assert critical.cost_difference == best.cost_difference == Difference(0, 0, 0)
    assert "not a result from PAVER" in critical.description
    assert plan_from_dict(plan_to_dict(result)) == result


def test_comparisons_need_runs_and_can_be_turned_off():
    assert plan(*CASE, Options(runs=0)).comparisons == ()
    assert plan(*CASE, Options(runs=20, compare=False)).comparisons == ()
    assert {c.verdict for c in plan(*CASE, Options(runs=2)).comparisons} == {"too_few_runs"}


def test_a_rival_that_misses_what_the_plan_holds_is_cheaper_but_below_standard():
    """Worst first waits for a facility to fail, so a third of the branch ends a year worn."""
    result = plan(*CASE, Options(runs=200))
    rivals = {one.policy: one for one in result.comparisons}
    assert result.outcome.standards_met is True
    idle = rivals["do_nothing"]
    assert (idle.outcome.standards_met, idle.below_standard) == (False, True)
    assert idle.summary.startswith("This is cheaper but below standard")
    assert rivals["worst_first"].outcome.standards_met is False


@pytest.mark.parametrize("seed", [0, 1])
def test_the_sample_is_set_beside_a_rule_that_holds_the_standards(seed):
    sample = sample_airport(date(2026, 12, 1))
    model = fit(sample.network, sample.scenario.min_pci, sample.scenario.actions)
    result = plan(sample.network, sample.scenario, model, Options(seed=seed))
    best = next(one for one in result.comparisons if one.policy == "best_rule")
    assert result.outcome.standards_met and best.outcome.standards_met
    assert best.cost_difference.mean > 2e6
    assert "rival_cheaper" not in {one.verdict for one in result.comparisons}


@pytest.mark.parametrize(
    ("planned", "rival", "verdict", "said"),
    [
        ((1, 1, 1, 1), (0, 1, 1, 0), "plan_buys_condition", "cheaper but below standard"),
        ((1, 0, 0, 1), (0, 1, 0, 0), "cheaper_below_standard", "cheaper but below standard"),
        (
            (1, 0, 0, 1),
            (0, 1, 1, 0),
            "rival_better_condition",
            "less often, but misses some standards",
        ),
    ],
)
def test_a_cheaper_rival_that_lets_a_branch_fail(planned, rival, verdict, said):
    """A, B and C are worn. The plan renews A, and the sound D. The rival renews neither."""
    worn = network(("A", 100, 2), ("B", 100, 2), ("C", 100, 2), ("D", 500, 1))
    problem = problem_of(worn, scenario(1), memoryless(1e-9))
    luck = draw_luck(problem, 0, range(10))
    tallies = (
        tally_of(problem, run_futures(problem, Strategy("", np.array(work), DoNothing()), luck))
        for work in (planned, rival)
    )
    found = compare(problem, *tallies, "", "", "")
    assert (found.verdict, found.below_standard) == (verdict, True)
    assert said in found.summary


@pytest.mark.parametrize("runs", [1, 3, 40])
def test_a_plan_meets_the_standards_where_it_has_no_shortfall(runs):
    lumpy = network(*((branch, 100, 1) for branch in "ABCDEF")), scenario(9), memoryless(0.04)
    result = plan(*lumpy, Options(runs=runs, compare=False))
    assert result.outcome.breach_rate > 0
    assert (result.outcome.standards_met, result.shortfalls) == (True, ())


def test_rivals_that_do_the_same_as_the_plan_are_judged_the_same():
    penniless = network(("A", 100, 1)), scenario(2, budget=0.0), memoryless(0.06)
    result = plan(*penniless, Options(runs=40))
    outcomes = [result.outcome, *(one.outcome for one in result.comparisons)]
    assert {outcome.standards_met for outcome in outcomes} == {False}


@pytest.mark.parametrize(("method", "budget"), [("fast", None), ("auto", 0.0)])
def test_a_missed_limit_on_risk_is_told_as_a_chance(method, budget):
    chosen = scenario(1, max_share=(1.0, 0.4), max_breach_chance=0.02, budget=budget)
    result = plan(network(("A", 100, 1)), chosen, memoryless(0.3), Options(200, method=method))
    (missed,) = result.shortfalls
    assert missed.breach_chance == pytest.approx(0.3, abs=0.07)
    assert result.outcome.standards_met is False
    assert branch_shortfalls(result)[0].text.startswith("misses your limit on risk in 2030. Its")
