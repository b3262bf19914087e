"""What it costs to put the plan off."""

from dataclasses import replace

import numpy as np

from keelplan.deterioration.model import Model
from keelplan.network.records import Network
from keelplan.notices import InputError
from keelplan.planning.explain.comparison import (
    amount_in_words,
    compare,
    paired,
    points_in_words,
    sign,
)
from keelplan.planning.options import DEFAULT_OPTIONS, Options
from keelplan.planning.problem.problem import Problem
from keelplan.planning.result import Comparison
from keelplan.planning.scenario import Scenario
from keelplan.planning.studies.result import DelayCost
from keelplan.planning.studies.trial import Trial, Trials
from keelplan.planning.watch import UNWATCHED, Watch


def delay_cost(
    network: Network,
    scenario: Scenario,
    model: Model,
    options: Options = DEFAULT_OPTIONS,
    watch: Watch = UNWATCHED,
    *,
    years: int = 1,
) -> DelayCost:
    """The plan against one that does only committed work for its first `years`."""
    if not 1 <= years < scenario.years:
        raise InputError.single(
            "bad_option",
            f"A delay is at least a year, and shorter than the plan's {scenario.years}.",
            column="years",
        )
    trials = Trials(network, scenario, model, options, watch)
    problem = trials.problem(scenario)
    on_time = trials.run(problem, "Planning on time", 0.0)
    late = trials.run(_delayed(problem, years), "Planning after the delay", 0.5)
    title = "A year's delay" if years == 1 else f"A delay of {years} years"
    description = f"No work but what is committed until {scenario.start_year + years}, then plan."
    delayed = compare(problem, on_time.tally, late.tally, "delay", title, description)
    return DelayCost(
        summary=_summary(problem, delayed, on_time, late),
        delay_years=years,
        on_time=on_time.outcome,
        delayed=delayed,
        standards_met_on_time=on_time.standards_met,
        catch_up_cost=delayed.outcome.mean_cost_by_year[years],
        basis=trials.basis(),
    )


def _delayed(problem: Problem, years: int) -> Problem:
    allowed = problem.allowed.copy()
    least = allowed[:years].argmax(axis=1, keepdims=True)
    allowed[:years] = least == np.arange(len(problem.actions))[:, None]
    return replace(problem, allowed=allowed)


def _summary(problem: Problem, delayed: Comparison, on_time: Trial, late: Trial) -> str:
    if delayed.by_score and (score := delayed.score_difference):
        change = f"{'lowers' if score.mean < 0 else 'raises'} the score by {points_in_words(score)}"
        if score.high is not None and not sign(score):
            change = "makes no clear difference to the score"
        money = "is saved for later" if problem.budget.carries_over else "is lost"
        return f"{delayed.title} {change}. The money that it leaves unspent {money}."
    cost = delayed.cost_difference
    breaches = (late.tally.breaches - on_time.tally.breaches).mean()
    words = (
        f"{delayed.title} spends {amount_in_words(cost)} {'more' if cost.mean >= 0 else 'less'} "
        f"over the horizon, with {abs(breaches):,.1f} {'more' if breaches >= 0 else 'fewer'} "
        "branch-years below standard."
    )
    if problem.scenario.horizon_value:
        left = paired(late.tally.end_charge - on_time.tally.end_charge)
        worth = "less" if left.mean >= 0 else "more"
        return f"{words} The pavement that it leaves is worth {amount_in_words(left)} {worth}."
    if cost.mean < 0:
        return f"{words} Work pushed past the horizon is not counted: horizon_value would count it."
    return words
