"""The least budget that, given every year, meets the standards."""

from dataclasses import replace

from keelplan.deterioration.model import Model
from keelplan.network.records import Network
from keelplan.planning.options import DEFAULT_OPTIONS, Options
from keelplan.planning.running.methods import looks_ahead
from keelplan.planning.scenario import Scenario
from keelplan.planning.studies.result import LeastBudget
from keelplan.planning.studies.trial import Trial, Trials, rounded_up
from keelplan.planning.watch import UNWATCHED, Watch

_TOLERANCE = 0.01
_TOLERANCE_LOOKING_AHEAD = 0.05
"""Each trial is then a whole tuning, and its answer has the noise of simulation."""
_MOST_TRIALS = 20


def least_budget(
    network: Network,
    scenario: Scenario,
    model: Model,
    options: Options = DEFAULT_OPTIONS,
    watch: Watch = UNWATCHED,
) -> LeastBudget:
    """By bisection on the plan's status. The scenario's own budget is set aside."""
    trials = Trials(network, scenario, model, options, watch)
    free = trials.run(trials.problem(replace(scenario, budget=None)), "Planning with no limit", 0)
    tolerance = _TOLERANCE_LOOKING_AHEAD if looks_ahead(scenario, options) else _TOLERANCE
    too_little, enough = _bracket(trials, free, tolerance) if free.standards_met else (None, None)
    problem = None if enough is None else trials.with_budget(enough)
    if enough is None or problem is None:
        summary = "No budget meets the standards: it is not money that stands in the way."
        return LeastBudget(summary, None, too_little, None, free.at_budget(None), trials.basis())
    point = trials.run(problem, "Simulating that budget", 0.9).at_budget(enough)
    below = "" if too_little is None else f", and no plan was found for {too_little:,.0f}"
    mean_spend = sum(point.outcome.mean_cost_by_year) / scenario.years
    summary = (
        f"{enough:,.0f} a year meets the standards{below}. With it the mean year spends "
        f"{mean_spend:,.0f}, and {point.outcome.breach_rate:.0%} of branch-years really end below "
        "standard."
    )
    return LeastBudget(summary, enough, too_little, point, free.at_budget(None), trials.basis())


def _bracket(trials: Trials, free: Trial, tolerance: float) -> tuple[float | None, float | None]:
    """A budget that is too little and one that is enough, within `tolerance` of each other."""
    low: float | None = None
    high: float | None = None
    amount = rounded_up(float(free.prepared.outlook.cost_by_year.max()))
    for number in range(_MOST_TRIALS):
        problem = trials.with_budget(amount)
        stage = f"Trying {amount:,.0f} a year"
        done = 0.9 * (1 - 0.8 ** (number + 1))
        if problem and trials.meets_standards(problem, stage, done):
            high = amount
        else:
            low = amount
        if high is None:
            amount = rounded_up(max(2 * amount, 1.0))
        elif high == 0 or (low is not None and high - low <= max(tolerance * high, 1.0)):
            break
        else:
            amount = rounded_up(((low or 0.0) + high) / 2)
    return low, high
