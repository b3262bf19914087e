"""Do decisions from cuts alone spend what exact ones do? Many futures, paired.

Two near-equal decisions part ways within a few years, so a handful of literal runs cannot show a
difference of half a percent. Here every year of every run is solved by the first year's method.
"""

import sys

import numpy as np

from benchmarks.planner import OHARE
from keelplan.files.folder import read_folder
from keelplan.planning.fast.branching import close_gap
from keelplan.planning.fast.exact import ExactSearch
from keelplan.planning.fast.layout import layout_of
from keelplan.planning.options import Options
from keelplan.planning.planner import prepare
from keelplan.planning.simulation.futures import draw_luck, run_futures
from keelplan.planning.simulation.policy import Decision, Strategy

RUNS = {"scenario": 100, "tight-budget": 30, "short-budget": 8}


class SolvedEveryYear:
    def choose(self, problem, situation, watch):
        layout, actions = layout_of(problem), []
        for run in range(len(situation.cell)):
            search = ExactSearch(
                problem, layout, situation.position(run), Options().gap, 120, watch
            )
            actions.append(layout.in_facility_order(close_gap(search, search.solve(6)).action))
        return Decision(np.array(actions))


def worst_excess_m2(problem, futures) -> float:
    excess = np.maximum(futures.share - problem.max_share, 0.0)[..., -1] @ problem.branch_area_m2
    return excess.sum(axis=0).mean()


def run(names: list[str] | None = None) -> None:
    for name in names or RUNS:
        runs = RUNS[name]
        folder = read_folder(OHARE, scenario=OHARE / f"{name}.toml")
        prepared = prepare(folder.network, folder.scenario, folder.model, Options(compare=False))
        problem, luck = prepared.problem, draw_luck(prepared.problem, 0, range(runs))
        solved = Strategy("solved", prepared.outlook.action, SolvedEveryYear())
        fast, exact = (run_futures(problem, s, luck) for s in (prepared.strategy, solved))
        difference = (fast.cost(problem) - exact.cost(problem)) / exact.cost(problem).mean()
        print(
            f"{name:13} {runs} runs: cost {difference.mean():+.2%} "
            f"± {difference.std(ddof=1) / np.sqrt(runs):.2%}; branch-years in breach "
            f"{problem.breaches(fast.share).mean():.1%} "
            f"against {problem.breaches(exact.share).mean():.1%}; "
            f"excess in the worst state {worst_excess_m2(problem, fast):,.0f} m2-years "
            f"against {worst_excess_m2(problem, exact):,.0f}",
            flush=True,
        )


if __name__ == "__main__":
    run(sys.argv[1:])
