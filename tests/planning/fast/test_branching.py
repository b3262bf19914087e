"""Budgets at the edge of what the standards need, where prices alone leave a gap."""

from dataclasses import replace

import numpy as np
import pytest

from keelplan.files.folder import read_folder
from keelplan.planning.fast.branching import close_gap
from keelplan.planning.fast.exact import ExactSearch
from keelplan.planning.fast.layout import layout_of
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.problem.build import build_problem
from keelplan.planning.sno import literal
from keelplan.planning.watch import UNWATCHED
from tests.planning.small_cases import random_case


def solved_both_ways(seed, first_share, later_share):
    network, scenario, model = random_case(
        seed, facilities=9, states=2 + seed % 4, constrained=seed % 2 == 0
    )
    options = Options(runs=0, method="fast", compare=False)
    first, *later = plan(network, scenario, model, options).expected_cost_by_year
    budget = (first_share * first, *[later_share * np.mean(later)] * len(later))
    problem, _ = build_problem(network, replace(scenario, budget=budget), model)
    search = ExactSearch(problem, layout_of(problem), problem.start, 1e-5, 60, UNWATCHED)
    found = close_gap(search, search.solve(rounds=6))
    return search, found, literal.solve_literally(problem, problem.start, 1e-7, 60, UNWATCHED)


@pytest.mark.parametrize(
    "case", [(3, 1.3, 1.0), (6, 1.6, 0.7), (18, 1.3, 1.0), (27, 1.3, 1.0), (43, 1.6, 0.7)]
)
def test_branching_proves_the_literal_optimum(case):
    search, found, reference = solved_both_ways(*case)
    optimum = reference.objective(search.problem)
    assert search.is_settled(found)
    assert found.future.value == pytest.approx(optimum, rel=1e-5)
    assert found.bound <= optimum * (1 + 1e-6)


@pytest.mark.parametrize("case", [(9, 0.9, 1.5), (28, 1.6, 0.7), (49, 1.6, 0.7)])
def test_branching_finds_the_least_shortfall(case):
    search, found, reference = solved_both_ways(*case)
    problem = search.problem
    excess = np.maximum(reference.share - problem.max_share[:, None], 0.0).sum(axis=1)
    assert found.out_of_reach
    assert found.future.excess_m2 == pytest.approx(problem.branch_area_m2 @ excess[:, 1:], abs=0.01)


def test_a_budget_just_too_short_for_ohare_needs_no_literal_search(ohare, monkeypatch):
    monkeypatch.delattr(literal, "solve_literally")
    folder = read_folder(ohare)
    scenario = replace(folder.scenario, budget=11_200_000.0)
    result = plan(folder.network, scenario, folder.model, Options(runs=0, compare=False))
    assert result.status == "standards_unmet"
    assert {shortfall.year for shortfall in result.shortfalls} == {2015}
