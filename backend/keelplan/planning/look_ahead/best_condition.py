"""The look-ahead method under `best_condition`: tune, check against the rules, and bound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from keelplan.compiled import is_on_disk
from keelplan.deterioration.model import Model
from keelplan.notices import Notice, Worded
from keelplan.planning.look_ahead.aims import beyond_means
from keelplan.planning.look_ahead.grounds import behind
from keelplan.planning.look_ahead.judging import Judge, Showing
from keelplan.planning.look_ahead.kernels.worth import backward
from keelplan.planning.look_ahead.large_jobs import large_jobs
from keelplan.planning.look_ahead.lattice import Lattice, lattice_of, score_points
from keelplan.planning.look_ahead.method import METHOD, outlook_of, risk_of, risk_warnings
from keelplan.planning.look_ahead.relaxation import Relaxation
from keelplan.planning.look_ahead.value_tuning import ValueTuning
from keelplan.planning.options import Options
from keelplan.planning.problem.problem import Problem
from keelplan.planning.rules.family import WORST_FIRST, critical_pci_family
from keelplan.planning.rules.rivals import rivals
from keelplan.planning.rules.rule import Rule
from keelplan.planning.simulation.futures import Luck, Stream, draw_luck, run_futures
from keelplan.planning.simulation.policy import strategy_of
from keelplan.planning.simulation.prepared import Prepared, ScoreLimits
from keelplan.planning.simulation.record import record_from
from keelplan.planning.watch import Watch

_FACILITY_YEARS = 80_000
"""Simulated for each trial, within the next two numbers of runs."""
_FEWEST_RUNS, _MOST_RUNS = 12, 300
_RISK_RUNS = 3
"""Times as many, where a chance must be measured."""
_SCREENING_SHARE = 0.25
_FINALISTS = 2


def prepare_best_condition(
    problem: Problem,
    model: Model,
    options: Options,
    watch: Watch,
    announce: Callable[[Prepared], None],
) -> Prepared:
    if not is_on_disk(backward):
        watch.report("Compiling the policy, on first use only", 0.0)
    jobs, runs = large_jobs(problem) if problem.has_budget else (), _runs(problem)
    apart = [facility for job in jobs for facility in job]
    lattice = lattice_of(problem, apart)
    bounding = (
        lattice_of(problem, apart, bounding=True) if problem.scenario.closure_cost else lattice
    )
    limits, price_after = _limits(bounding, watch)
    lattice = lattice.looking_beyond(price_after)
    judge = Judge(lattice, draw_luck(problem, options.seed, range(runs), Stream.TUNING), watch)
    tuned = ValueTuning(judge, jobs, price_after, METHOD, options.time_limit_seconds).tune()
    watch.report("Trying simple rules", 0.0)
    best, critical = tuned.best, _best_critical_pci(judge)
    if problem.has_budget:  # With none, the plan is the need by definition.
        worst_first = judge.show(strategy_of(METHOD, problem, WORST_FIRST))
        best = judge.best([best, critical, worst_first])
    watch.report("Checking the policy", 0.0)
    luck = draw_luck(problem, options.seed, range(runs), Stream.CHECKING)
    futures = run_futures(problem, best.strategy, luck, watch)
    record = record_from(problem, futures)
    risk = risk_of(problem, record, problem.scenario.max_breach_chance or 0.0, runs)
    alternatives, grounds = behind(problem, tuned, best.strategy.first_action, futures)
    outlook = replace(
        outlook_of(problem, best.strategy, record),
        timed_out=tuned.timed_out,
        alternatives=alternatives,
        grounds=grounds,
    )
    prepared = Prepared(
        problem,
        model,
        options,
        outlook,
        best.strategy,
        risk=risk,
        warnings=(*risk_warnings(risk), *_method_warnings(options)),
        score=replace(
            limits,
            estimate=float(problem.score(futures.cell[1:]).mean()),
            standards_cost=(tuned.without_standards.score - best.score)
            * bool(tuned.policy.penalty.any()),
        ),
    )
    announce(prepared)
    rule = critical.strategy.policy
    assert isinstance(rule, Rule)
    wanted = options.compare and options.runs
    return replace(prepared, rivals=rivals(problem, (), rule)) if wanted else prepared


def _runs(problem: Problem) -> int:
    runs = _FACILITY_YEARS // (len(problem.area_m2) * problem.years)
    runs = min(max(runs, _FEWEST_RUNS), _MOST_RUNS)
    return (
        runs if problem.scenario.max_breach_chance is None else max(runs * _RISK_RUNS, _MOST_RUNS)
    )


def _best_critical_pci(judge: Judge) -> Showing:
    """Its forms are screened on a share of the futures."""
    problem, luck = judge.problem, judge.luck
    few = max(int(len(luck.start_cell) * _SCREENING_SHARE), _FEWEST_RUNS)
    screen = Judge(judge.lattice, Luck(luck.start_cell[:few], luck.draw[:, :few]), judge.watch)
    left = [
        screen.show(strategy_of(METHOD, problem, rule)) for rule in critical_pci_family(problem)
    ]
    finalists: list[Showing] = []
    while left and len(finalists) < _FINALISTS:
        best = screen.best(left)
        left = [one for one in left if not np.array_equal(one.merit, best.merit)]
        finalists.append(judge.show(best.strategy))
    return judge.best(finalists)


def _limits(lattice: Lattice, watch: Watch) -> tuple[ScoreLimits, float]:
    """What the score can be with no standard and no later years, and the price of money then.

    That price is for each year of benefit that is left.
    """
    problem, reward = lattice.problem, lattice.reward(score_points(lattice.problem))
    value = backward(lattice.paths, reward, lattice.barring(False), np.zeros(problem.years))[0]
    most = float(value[: len(problem.area_m2)] @ problem.area_m2)
    if not problem.has_budget:
        return ScoreLimits(most, most), 0.0
    relaxation = Relaxation(lattice, reward, beyond_means(lattice))
    whole, less = (relaxation.solve(problem.budget.amount * share, watch) for share in (1, 0.9))
    price = whole.price @ problem.price_level[:-1] / np.arange(1, problem.years + 1).sum()
    return ScoreLimits(whole.bound, most, max(whole.bound - less.bound, 0.0)), float(price)


def _method_warnings(options: Options) -> tuple[Notice, ...]:
    message = Worded(
        "The method {method} finds the least cost, so it was not used. The best condition for a "
        "budget is always planned by looking ahead.",
        method=options.method,
    )
    return () if options.method == "auto" else (Notice("method_not_used", message, column="goal"),)
