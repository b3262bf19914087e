from dataclasses import replace

import numpy as np
import pytest

from keelplan.files.folder import read_folder
from keelplan.planning.fast.exact import ExactSearch
from keelplan.planning.fast.layout import layout_of
from keelplan.planning.options import Options
from keelplan.planning.planner import plan, prepare
from keelplan.planning.problem.build import build_problem
from keelplan.planning.simulation.futures import draw_luck, run_futures
from keelplan.planning.sno.literal import solve_literally
from keelplan.planning.watch import UNWATCHED
from tests.planning.small_cases import random_case, with_budget


def generated(seed):
    """Two to seven states, any of the constraints, and no budget, a binding or a short one."""
    network, scenario, model = random_case(seed, states=2 + seed % 6, constrained=True)
    share = (None, 1.2, 0.8, 0.3)[seed % 4]
    return network, with_budget(network, scenario, model, share) if share else scenario, model


@pytest.mark.parametrize("seed", range(16))
def test_the_decomposition_brackets_the_literal_optimum(seed):
    problem, _ = build_problem(*generated(seed))
    literal = solve_literally(problem, problem.start, 1e-7, 60, UNWATCHED)
    search = ExactSearch(problem, layout_of(problem), problem.start, 1e-6, 60, UNWATCHED)
    found = search.solve(rounds=6)
    if not literal.standards_met:
        assert not found.future.meets_standards(problem)
        return
    optimum = literal.objective(problem)
    assert not found.out_of_reach
    assert found.bound <= optimum * (1 + 1e-6) <= found.future.value * (1 + 2e-6)
    if not problem.has_budget:
        assert found.future.value == pytest.approx(optimum, rel=2e-6)


@pytest.mark.parametrize("seed", range(8))
def test_every_simulated_decision_keeps_the_rules(seed):
    prepared = prepare(*generated(seed), Options(runs=1, method="fast", compare=False))
    problem = prepared.problem
    futures = run_futures(problem, prepared.strategy, draw_luck(problem, 0, range(10)))
    assert (futures.spend <= futures.budget * (1 + 1e-12)).all()
    for year, (cell, action) in enumerate(zip(futures.cell, futures.action, strict=False)):
        assert problem.allowed[year, action, cell].all()
        if problem.scenario.whole_branch:
            group, major = problem.work_groups(year, cell), action * problem.renews[action]
            together = (group[:, :, None] == group[:, None]) & (group[:, None] >= 0)
            assert (major[:, :, None] == major[:, None])[together].all()


@pytest.mark.parametrize("share", [None, 0.8])
def test_on_the_same_futures_it_spends_what_the_literal_procedure_does(share):
    network, scenario, model = random_case(7, facilities=8)
    scenario = with_budget(network, scenario, model, share) if share else scenario
    options = Options(runs=12, method="paper", compare=False)
    literal = plan(network, scenario, model, options).simulation
    fast = plan(network, scenario, model, replace(options, method="fast")).simulation
    assert fast.mean_cost == pytest.approx(literal.mean_cost, rel=0.01)
    assert fast.breach_rate == pytest.approx(literal.breach_rate, abs=0.05)
    if share is None:
        assert fast.run_costs == pytest.approx(literal.run_costs)


@pytest.mark.parametrize(
    ("name", "cost", "error", "breach_rate"),
    [("scenario.toml", 63.948e6, 0.377e6, 0.265), ("whole-branch.toml", 282.743e6, 2.783e6, 0.207)],
)
def test_ohare_turns_out_as_a_separate_literal_implementation_found(
    ohare, name, cost, error, breach_rate
):
    folder = read_folder(ohare, scenario=ohare / name)
    options = Options(method="fast", compare=False)
    result = plan(folder.network, folder.scenario, folder.model, options)
    simulation = result.simulation
    assert abs(simulation.mean_cost - cost) < 2.5 * np.hypot(error, simulation.standard_error)
    assert simulation.breach_rate == pytest.approx(breach_rate, abs=0.02)
    assert simulation.infeasible_years == 0
    assert result.decision_loss.worst < 1e-3
    assert "implausible_effect" in {warning.code for warning in result.warnings}


@pytest.mark.parametrize("share", [None, 5.0])
def test_a_long_horizon_learns_from_fewer_programs_and_still_loses_little(share):
    network, scenario, model = random_case(2, years=21)
    scenario = with_budget(network, scenario, model, share) if share else scenario
    prepared = prepare(network, scenario, model, Options(compare=False))
    assert prepared.decision_loss.mean < 0.005
