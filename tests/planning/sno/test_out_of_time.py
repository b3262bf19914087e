"""What the literal method decides when its search is cut short."""

from dataclasses import replace

import numpy as np
import pytest

from keelplan.planning.problem.build import build_problem
from keelplan.planning.sno.literal import solve_literally
from keelplan.planning.sno.solver import Answer, Program
from keelplan.planning.watch import UNWATCHED
from tests.planning.small_cases import actions_of, coin_plan, random_case, section


def find_nothing(monkeypatch):
    monkeypatch.setattr(Program, "minimise", lambda *_, **__: Answer(None, np.inf, -np.inf, True))


def test_the_money_still_goes_to_the_work_that_fits(monkeypatch):
    find_nothing(monkeypatch)
    worn = [section("small", state=2), section("large", area_m2=400, state=2)]
    result = coin_plan(worn, "paper", years=1, budget=1600.0)
    assert actions_of(result) == ["overlay", "do_nothing"]
    assert [shortfall.share for shortfall in result.shortfalls] == pytest.approx([0.8])
    assert "time_limit" in {warning.code for warning in result.warnings}


def test_a_poor_first_answer_gives_way_to_the_rounded_relaxation(monkeypatch):
    search = Program.minimise

    def dearest(program, objective, **limits):
        values = search(program, -objective, **limits).values
        return Answer(values, values @ objective, 0.0, True)

    monkeypatch.setattr(Program, "minimise", dearest)
    result = coin_plan([section("a")], "paper", years=1, max_share=(1.0, 0.6))
    assert (actions_of(result), result.expected_cost) == (["do_nothing"], 0)


@pytest.mark.parametrize("seed", range(12))
def test_the_rounded_decision_keeps_the_rules(monkeypatch, seed):
    network, scenario, model = random_case(seed, facilities=10, constrained=True)
    scenario = replace(scenario, budget=(90_000.0, 2e6 if scenario.committed else 3e4, 3e4, 3e4))
    problem, _ = build_problem(network, scenario, model)
    find_nothing(monkeypatch)
    outlook = solve_literally(problem, problem.start, 1e-4, 60, UNWATCHED)
    action, cell = outlook.action, problem.start.cell
    assert outlook.cost_by_year[1:].sum() > 0
    assert problem.affords(problem.start, action)
    assert problem.allowed[0, action, cell].all()
    if scenario.whole_branch:
        group, major = problem.work_groups(0, cell), action * problem.renews[action]
        assert (major[:, None] == major)[(group[:, None] == group) & (group >= 0)].all()
