"""Compiles the planner, or loads what is compiled, by planning a network that takes no time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from keelplan.compiled import is_on_disk
from keelplan.deterioration.published import TABLE_4
from keelplan.network.records import Facility, Network
from keelplan.planning.fast.kernels.branch_choice import choose_for_branches
from keelplan.planning.options import Options
from keelplan.planning.problem.build import build_problem
from keelplan.planning.running.methods import decide
from keelplan.planning.scenario import Goal, Scenario
from keelplan.planning.simulation.chunks import simulate
from keelplan.planning.watch import UNWATCHED


def warm_up(goals: Sequence[Goal] = get_args(Goal)) -> None:
    network = Network(
        tuple(Facility(n, "branch", "APC", 1000.0, state=1, age_in_state=5) for n in "ab")
    )
    scenario = Scenario(2000, years=3, budget=70_000.0)
    scenarios = [scenario, replace(scenario, max_breach_chance=0.2)] * ("least_cost" in goals)
    if "best_condition" in goals:
        scenarios.append(replace(scenario, goal="best_condition", carry_over=True))
    for one in scenarios:
        problem, _ = build_problem(network, one, TABLE_4)
        simulate(decide(problem, TABLE_4, Options(runs=1), UNWATCHED), range(1))


def load_if_compiled() -> None:
    if is_on_disk(choose_for_branches):
        warm_up(["least_cost"])  # The other goal loads in a moment, and tunes for longer.


if __name__ == "__main__":
    warm_up()
