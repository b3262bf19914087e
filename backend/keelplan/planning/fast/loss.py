"""What is lost by deciding from cuts alone, measured against the exact program on a sample."""

import numpy as np

from keelplan.planning.fast.exact import ExactSearch
from keelplan.planning.fast.layout import Layout
from keelplan.planning.options import Options
from keelplan.planning.problem.problem import Position, Problem
from keelplan.planning.result import DecisionLoss
from keelplan.planning.simulation.futures import Stream, draw_luck, run_futures
from keelplan.planning.simulation.policy import Strategy, relative_gap
from keelplan.planning.watch import Watch

SAMPLES = 4
_GAP, _ROUGH_GAP = 1e-4, 1e-3
_LONG_YEARS = 16
"""With more years than this to go, a sample is solved only to the rough gap."""


def measure_loss(
    problem: Problem, layout: Layout, strategy: Strategy, options: Options, watch: Watch
) -> DecisionLoss | None:
    """Years spread over the horizon, each from a future of its own that no cut was made in."""
    count = min(SAMPLES, problem.years - 1)
    if count == 0:
        return None
    years = 1 + np.arange(count) * (problem.years - 1) // count
    luck = draw_luck(problem, options.seed, range(count), Stream.CHECKING)
    futures = run_futures(problem, strategy, luck, watch)
    losses, shortfalls = [], []
    for run, year in enumerate(years.tolist()):
        watch.report("Checking against the exact program", run / count)
        cell = futures.cell[year, run].astype(np.int64)
        position = Position.certain(year, cell, float(futures.budget[year, run]))
        gap = _ROUGH_GAP if problem.years - year > _LONG_YEARS else _GAP
        search = ExactSearch(problem, layout, position, gap, options.time_limit_seconds, watch)
        best = search.solve(rounds=1)
        action = futures.action[year, run, layout.members].astype(np.int64)
        same = np.array_equal(action, best.action)
        taken = best.future if same else search.future_of(action, best.future.prices)
        if taken.meets_standards(problem):
            losses.append(relative_gap(taken.value, best.bound) or 0.0)
        else:
            extra = max(taken.excess_m2.sum() - best.future.excess_m2.sum(), 0.0)
            shortfalls.append(extra / problem.area_m2.sum() / (problem.years - year))
    return DecisionLoss(
        samples=len(losses),
        mean=float(np.mean(losses)) if losses else None,
        worst=max(losses, default=None),
        short_samples=len(shortfalls),
        extra_shortfall=float(np.mean(shortfalls)) if shortfalls else None,
    )
