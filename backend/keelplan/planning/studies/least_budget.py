"""The least budget that, given every year, meets the standards."""

from collections.abc import Callable
from dataclasses import replace

from keelplan.deterioration.model import Model
from keelplan.network.records import Network
from keelplan.notices import InputError
from keelplan.planning.options import DEFAULT_OPTIONS, Options
from keelplan.planning.problem.problem import Problem
from keelplan.planning.running.methods import looks_ahead
from keelplan.planning.scenario import Scenario
from keelplan.planning.studies.result import MISSED_IN_RUNS, BudgetPoint, LeastBudget
from keelplan.planning.studies.trial import Trial, Trials, rounded_up
from keelplan.planning.watch import UNWATCHED, Watch

_TOLERANCE = 0.01
_TOLERANCE_SIMULATED = 0.05
"""Where each trial is a tuning or a simulation, whose answer has its noise."""
_MOST_TRIALS = 20


def least_budget(
    network: Network,
    scenario: Scenario,
    model: Model,
    options: Options = DEFAULT_OPTIONS,
    watch: Watch = UNWATCHED,
) -> LeastBudget:
    """By bisection on the plan's status, and then on its runs if they miss what it promises."""
    trials = Trials(network, scenario, model, options, watch)
    free = trials.run(trials.problem(replace(scenario, budget=None)), "Planning with no limit", 0)
    if free.prepared.problem.seeks_condition and not free.prepared.problem.has_standard.any():
        message = (
            "No standard is set, so any budget meets it. Set one, or ask for the budget curve."
        )
        raise InputError.single("no_standard", message, column="max_share")
    too_little, point = _least(trials, free, looks_ahead(scenario, options))
    if point is None:
        summary = "No budget meets the standards: it is not money that stands in the way."
        return LeastBudget(summary, None, too_little, None, free.at_budget(None), trials.basis())
    below = "" if too_little is None else f", and no plan was found for {too_little:,.0f}"
    mean_spend = sum(point.outcome.mean_cost_by_year) / scenario.years
    summary = (
        f"{point.budget:,.0f} a year meets the standards{below}. With it the mean year spends "
        f"{mean_spend:,.0f}, and {point.outcome.breach_rate:.0%} of branch-years really end below "
        "standard."
    ) + f" {MISSED_IN_RUNS}" * (not point.standards_met)
    unlimited = free.at_budget(None)
    return LeastBudget(summary, point.budget, too_little, point, unlimited, trials.basis())


def _least(trials: Trials, free: Trial, tuned: bool) -> tuple[float | None, BudgetPoint | None]:
    """The solve takes later work as divisible, so its budget may buy no whole job in the runs."""

    def holds_in_runs(problem: Problem, stage: str, done: float) -> bool:
        return trials.run(problem, stage, done).standards_met

    def point_at(budget: float | None) -> BudgetPoint | None:
        if budget is None or not (problem := trials.with_budget(budget)):
            return None
        return trials.run(problem, "Simulating that budget", 0.9).at_budget(budget)

    if not (outlook := free.prepared.outlook).standards_met:
        return None, None
    most, tolerance = outlook.cost_by_year.max(), _TOLERANCE_SIMULATED if tuned else _TOLERANCE
    low, high = _bracket(trials, trials.meets_standards, None, most, tolerance)
    if (point := point_at(high)) and not point.standards_met and free.standards_met:
        low, high = _bracket(
            trials, holds_in_runs, high, free.tally.spend.max(), _TOLERANCE_SIMULATED
        )
        point = point_at(high)
    return low, point


def _bracket(
    trials: Trials,
    meets: Callable[[Problem, str, float], bool],
    low: float | None,
    amount: float,
    tolerance: float,
) -> tuple[float | None, float | None]:
    """A budget that is too little and one that is enough, within `tolerance` of each other."""
    high: float | None = None
    for number in range(_MOST_TRIALS):
        problem = trials.with_budget(amount := rounded_up(max(amount, low or 0.0)))
        done = 0.9 * (1 - 0.8 ** (number + 1))
        if problem and meets(problem, f"Trying {amount:,.0f} a year", done):
            high = amount
        else:
            low = amount
        if high is None:
            amount = max(2 * amount, 1.0)
        elif high == 0 or (low is not None and high - low <= max(tolerance * high, 1.0)):
            break
        else:
            amount = ((low or 0.0) + high) / 2
    return low, high
