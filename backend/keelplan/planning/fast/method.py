"""The fast method from end to end, and what it loses against the exact program."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from keelplan.compiled import is_on_disk
from keelplan.deterioration.model import Model
from keelplan.planning.fast.exact import ExactSearch
from keelplan.planning.fast.first_year import solve_first_year
from keelplan.planning.fast.kernels.branch_choice import choose_for_branches
from keelplan.planning.fast.layout import Layout, layout_of
from keelplan.planning.fast.training import CutPolicy, train
from keelplan.planning.options import Options
from keelplan.planning.problem.problem import Position, Problem
from keelplan.planning.result import DecisionLoss
from keelplan.planning.simulation.futures import Stream, draw_luck, run_futures
from keelplan.planning.simulation.policy import Strategy, relative_gap
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.watch import Watch


def prepare_fast(
    problem: Problem,
    model: Model,
    options: Options,
    watch: Watch,
    announce: Callable[[Prepared], None],
) -> Prepared:
    if not is_on_disk(choose_for_branches):
        watch.report("Compiling the planner, on first use only", 0.0)
    layout = layout_of(problem)
    outlook, prices = solve_first_year(problem, layout, options, watch)
    strategy = Strategy("fast", outlook.action, CutPolicy(()))
    prepared = Prepared(problem, model, options, outlook, strategy)
    announce(prepared)
    if options.runs == 0:
        return prepared
    policy = train(problem, layout, outlook.action, prices, options.seed, watch)
    strategy = replace(strategy, policy=policy)
    loss = measure_loss(problem, layout, strategy, options, watch)
    return replace(prepared, strategy=strategy, decision_loss=loss)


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
