from dataclasses import replace

import numpy as np
import pytest

from keelplan.files.folder import read_folder
from keelplan.network.actions import Action
from keelplan.planning.rules.family import CRITICAL_PCI, WORST_FIRST, describe, family
from keelplan.planning.rules.rule import DoNothing, Rule
from keelplan.planning.scenario import CommittedWork
from keelplan.planning.simulation.futures import draw_luck, run_futures
from keelplan.planning.simulation.policy import strategy_of
from tests.planning import policy_cases as cases
from tests.planning.policy_cases import OVERLAY, PATCH, memoryless, network, problem_of, scenario

MODEL = memoryless(0.2, patched=0.05)


def first_year(policy, facilities, **changes):
    problem = problem_of(facilities, scenario(2, **{"actions": (OVERLAY, PATCH), **changes}), MODEL)
    return [problem.actions[a] for a in strategy_of("", problem, policy).first_action]


def test_doing_nothing_still_does_committed_work():
    committed = (CommittedWork("patch", 2030, facility_id="F1"),)
    work = first_year(DoNothing(), network(("A", 10, 2), ("A", 10, 1)), committed=committed)
    assert work == ["do_nothing", "patch"]


def test_work_that_does_not_fit_is_passed_over_for_work_that_does():
    facilities = network(("A", 60, 2), ("A", 50, 2), ("A", 30, 2), ("A", 20, 2), ("A", 5, 1))
    work = first_year(WORST_FIRST, facilities, budget=950.0)
    assert work == ["overlay", "do_nothing", "overlay", "do_nothing", "do_nothing"]


def test_critical_pci_funds_preventive_work_and_then_runways():
    facilities = network(("A", 50, 2, "apron"), ("R", 50, 2, "Runway"), ("A", 100, 1, "apron"))
    assert first_year(CRITICAL_PCI, facilities, budget=1050.0) == ["do_nothing", "overlay", "patch"]


def test_a_closure_is_paid_once_for_a_branch():
    facilities = network(("A", 10, 2), ("A", 10, 2), ("B", 10, 2))
    work = first_year(WORST_FIRST, facilities, budget=399.0, closure_cost=50.0)
    assert work == ["overlay", "overlay", "do_nothing"]
    assert set(first_year(WORST_FIRST, facilities, budget=400.0, closure_cost=50.0)) == {"overlay"}


def test_whole_branch_work_is_funded_whole_or_not_at_all():
    facilities = network(("A", 10, 2), ("A", 90, 1), ("B", 10, 2), ("B", 20, 1))
    work = first_year(WORST_FIRST, facilities, budget=900.0, whole_branch=True)
    assert work == ["do_nothing", "do_nothing", "overlay", "overlay"]


def test_a_trigger_waits_for_the_branch_to_breach():
    facilities = network(("A", 4, 2), ("A", 96, 1), ("B", 6, 2), ("B", 94, 1))
    work = first_year(Rule(trigger=1.0), facilities)
    assert work == ["do_nothing", "do_nothing", "overlay", "do_nothing"]


def test_the_cheapest_renewal_depends_on_the_state():
    actions = (replace(OVERLAY, unit_cost=(10.0, 30.0)), Action("rebuild", "major", ("AC",), 20.0))
    early = Rule(renew_at_chance=0.1)
    work = first_year(early, network(("A", 1, 1), ("A", 1, 2)), actions=actions)
    assert work == ["overlay", "rebuild"]


@pytest.mark.parametrize(("unit_cost", "action"), [(1.4, "patch"), (1.6, "do_nothing")])
def test_paying_upkeep_must_cost_less_than_the_renewal_it_averts(unit_cost, action):
    actions = (OVERLAY, replace(PATCH, unit_cost=unit_cost))  # it averts 0.15 of 10
    assert first_year(Rule("paying"), network(("A", 1, 1)), actions=actions) == [action]


@pytest.mark.parametrize("whole_branch", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_every_rule_obeys_every_constraint(seed, whole_branch):
    problem, _ = cases.constrained(seed, whole_branch=whole_branch)
    luck, alone = draw_luck(problem, 1, range(12)), draw_luck(problem, 1, range(7, 8))
    for rule in (CRITICAL_PCI, *family(problem, fine=True)[::5]):
        strategy = strategy_of("", problem, rule)
        futures = run_futures(problem, strategy, luck)
        cases.assert_lawful(problem, futures)
        assert np.array_equal(
            run_futures(problem, strategy, alone).action[:, 0], futures.action[:, 7]
        )


@pytest.mark.parametrize(
    ("name", "rule", "cost", "breach_rate"),
    [
        ("scenario.toml", WORST_FIRST, 92.8e6, 0.64),
        ("scenario.toml", Rule("strongest"), 63.6e6, 0.16),
        ("whole-branch.toml", Rule("strongest", trigger=1.0), 143.3e6, 0.10),
    ],
)
def test_rules_agree_with_a_separate_implementation(ohare, name, rule, cost, breach_rate):
    found = read_folder(ohare, scenario=ohare / name)
    problem = problem_of(found.network, found.scenario, found.model)
    futures = run_futures(
        problem, strategy_of("", problem, rule), draw_luck(problem, 0, range(500))
    )
    assert futures.cost(problem).mean() == pytest.approx(cost, rel=0.02)
    assert problem.breaches(futures.share).mean() == pytest.approx(breach_rate, abs=0.015)


def test_a_rule_is_described_by_its_threshold():
    problem = problem_of(network(("A", 1, 1)), scenario(2), MODEL)
    assert describe(problem, WORST_FIRST) == "Renew each section below PCI 70. No minor work."
