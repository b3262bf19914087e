from dataclasses import replace

import numpy as np
import pytest

from benchmarks.exact_optimum import exact_optimum
from benchmarks.look_ahead import small_case
from keelplan.planning.look_ahead.tuning import tune
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.running.methods import decide
from keelplan.planning.scenario import CommittedWork, ForbiddenWork
from keelplan.planning.simulation.futures import draw_luck, run_futures
from keelplan.planning.simulation.packing import pack, unpack
from keelplan.planning.simulation.policy import Strategy
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.watch import UNWATCHED, Cancelled, Watch
from tests.planning import policy_cases as cases
from tests.planning.policy_cases import OVERLAY, PATCH, memoryless, network, problem_of, scenario

MODEL = memoryless(0.2, patched=0.05)
ONE = network(("A", 100, 1))
NO_RUNS = Options(runs=0)


def work(result):
    return [item.action for item in result.first_year]


@pytest.mark.parametrize(
    ("target", "action", "cost"),
    [(0.3, "do_nothing", 0), (0.1, "patch", 100), (0.01, "overlay", 1000)],
)
def test_one_year_buys_the_cheapest_action_within_the_target(target, action, cost):
    chosen = scenario(1, actions=(OVERLAY, PATCH), max_breach_chance=target)
    result = plan(ONE, chosen, MODEL, NO_RUNS)
    assert (work(result), result.expected_cost) == ([action], pytest.approx(cost))
    assert (result.method, result.status, result.gap) == ("look_ahead", "feasible", None)
    assert result.risk.reached


def test_a_target_replaces_the_expected_share():
    """A fifth of the branch is expected to be worn, against a limit of 5%."""
    loose = plan(ONE, scenario(1, max_breach_chance=0.3), MODEL, NO_RUNS)
    assert (work(loose), loose.shortfalls) == (["do_nothing"], ())
    assert work(plan(ONE, scenario(1), MODEL, NO_RUNS)) == ["overlay"]


def test_the_second_year_repairs_what_dropped_in_the_first():
    """Left alone, the chance would be 36%. The repair costs 1,000 in 20% of futures."""
    chosen = scenario(2, max_breach_chance=0.25, discount_rate=0.25, inflation_rate=0.1)
    result = plan(ONE, chosen, MODEL, Options(runs=2000))
    assert result.expected_cost == pytest.approx(200 * 1.1 / 1.25, rel=0.12)
    assert result.simulation.breach_chance["A"] == pytest.approx((0.2, 0.16), abs=0.03)


def test_a_target_out_of_reach_is_said_so_with_the_best_attainable():
    chosen = scenario(1, actions=(OVERLAY, PATCH), max_breach_chance=0.01, budget=500.0)
    result = plan(ONE, chosen, MODEL, NO_RUNS)
    assert (result.status, work(result), result.risk.reached) == (
        "standards_unmet",
        ["patch"],
        False,
    )
    assert result.risk.worst_chance == pytest.approx(0.05, abs=0.015)
    assert [(s.branch, s.year, s.state) for s in result.shortfalls] == [("A", 2030, 2)]
    assert "risk_out_of_reach" in [notice.code for notice in result.warnings]


def test_work_is_brought_forward_from_a_year_that_forbids_it():
    """With no work in the second year, only a first-year overlay keeps it at 20% and not 36%."""
    chosen = scenario(2, max_breach_chance=0.3, forbidden=(ForbiddenWork(years=(2031,)),))
    result = plan(ONE, chosen, MODEL, NO_RUNS)
    assert (work(result), result.status) == (["overlay"], "feasible")


def test_money_is_saved_up_for_a_branch_that_one_year_cannot_pay_for():
    chosen = scenario(2, max_breach_chance=0.3, budget=600.0, carry_over=True, whole_branch=True)
    result = plan(network(("A", 50, 2), ("A", 50, 1)), chosen, MODEL, Options(runs=20))
    assert result.simulation.mean_cost_by_year == (0, 1000)
    assert result.simulation.breach_chance["A"] == (1, 0)


def test_committed_work_is_not_done_twice():
    """The branch is in breach either way until 2031, when the commitment renews it."""
    committed = (CommittedWork("overlay", 2031, branch="A"),)
    chosen = scenario(2, max_breach_chance=0.3, committed=committed, closure_cost=70.0)
    result = plan(ONE, chosen, MODEL, NO_RUNS)
    assert result.expected_cost_by_year == pytest.approx((0, 1070))


def test_whole_branch_work_is_foreseen():
    """Patching 10 m2 for 10 averts 0.15 of its own 100, but of 1,000 when all must go with it."""
    facilities = network(("A", 10, 1), ("A", 90, 1))
    chosen = scenario(5, actions=(OVERLAY, replace(PATCH, unit_cost=0.5)), whole_branch=True)
    result = plan(facilities, replace(chosen, max_share=(1.0, 0.09)), MODEL, Options(runs=2000))
    simulation = result.simulation
    assert abs(result.expected_cost - simulation.mean_cost) < 5 * simulation.standard_error
    assert max(share[1] for share in simulation.state_share["A"]) < 0.09 + 0.015
    assert plan(facilities, chosen, MODEL, Options(runs=0, method="paper")).method == "paper"


def test_the_next_best_choice_is_priced():
    chosen = scenario(1, actions=(OVERLAY, PATCH), max_breach_chance=0.1)
    (reason,) = plan(ONE, chosen, MODEL, NO_RUNS).reasons
    assert (reason.next_best_action, reason.next_best_extra_cost) == ("overlay", pytest.approx(900))


@pytest.mark.parametrize(
    ("seed", "whole_branch", "chance"),
    [(0, False, 0.2), (1, False, 0.4), (2, True, 0.3), (3, True, None)],
)
def test_the_policy_obeys_every_constraint(seed, whole_branch, chance):
    problem, _ = cases.constrained(seed, whole_branch=whole_branch, max_breach_chance=chance)
    tuned = tune(problem, 0, 60.0, UNWATCHED)
    strategy = Strategy("", tuned.first_action, tuned.policy)
    futures = run_futures(problem, strategy, draw_luck(problem, 1, range(100)))
    cases.assert_lawful(problem, futures)
    assert problem.renews[futures.action].any()
    alone = run_futures(problem, strategy, draw_luck(problem, 1, range(7, 8)))
    assert np.array_equal(alone.action[:, 0], futures.action[:, 7])


def test_the_exact_optimum_agrees_with_arithmetic():
    """The second year's 36% falls to 25% by repairing 11 of the 20 futures in 100 that dropped."""
    problem = problem_of(ONE, scenario(2, max_breach_chance=0.25), MODEL)
    assert exact_optimum(problem) == pytest.approx(110, rel=1e-3)


@pytest.mark.parametrize("whole_branch", [False, True])
def test_the_policy_is_near_the_exact_optimum_and_no_worse_than_the_best_rule(whole_branch):
    facilities, base, model = small_case()
    chosen = replace(base, years=6, whole_branch=whole_branch, max_breach_chance=0.25)
    result = plan(facilities, chosen, model, Options(runs=4000))
    own, rule = (
        o.mean_cost + o.mean_end_charge for o in (result.outcome, result.comparisons[-1].outcome)
    )
    best = exact_optimum(problem_of(facilities, chosen, model))
    assert result.outcome.worst_breach_chance <= 0.25
    assert best < own < min(1.1 * best, 1.01 * rule)


def test_a_seed_fixes_the_policy_and_it_survives_packing():
    problem, model = cases.constrained(5, max_breach_chance=0.3)
    one, other = (decide(problem, model, Options(), UNWATCHED, lambda _: None) for _ in range(2))
    luck = draw_luck(problem, 0, range(20))
    sent = unpack(pack(other), Prepared).strategy
    assert np.array_equal(
        run_futures(problem, one.strategy, luck).action, run_futures(problem, sent, luck).action
    )


def test_tuning_can_be_cancelled_and_has_a_time_limit():
    chosen, stages = scenario(3, max_breach_chance=0.3), []
    watch = Watch(lambda stage, _: stages.append(stage), lambda: "Learning to look ahead" in stages)
    with pytest.raises(Cancelled):
        plan(ONE, chosen, MODEL, NO_RUNS, watch)
    assert stages.count("Learning to look ahead") == 1
    hurried = plan(ONE, chosen, MODEL, Options(runs=0, time_limit_seconds=1e-9))
    assert hurried.risk.reached
    assert "time_limit" in [notice.code for notice in hurried.warnings]
