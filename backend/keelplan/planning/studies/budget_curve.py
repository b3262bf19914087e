"""What condition each level budget buys."""

import math
from collections.abc import Sequence
from dataclasses import replace

from keelplan.deterioration.model import Model
from keelplan.network.records import Network
from keelplan.notices import InputError, Notice, Worded
from keelplan.planning.options import DEFAULT_OPTIONS, Options
from keelplan.planning.scenario import Scenario
from keelplan.planning.studies.result import BudgetCurve, BudgetPoint
from keelplan.planning.studies.trial import MOST_POINTS, Trial, Trials, rounded_up
from keelplan.planning.watch import UNWATCHED, Watch

USUAL_MULTIPLES = (0.5, 0.75, 1.0, 1.5, 2.5)
"""Of what the plan with no limit spends in a mean year."""


def budget_curve(
    network: Network,
    scenario: Scenario,
    model: Model,
    options: Options = DEFAULT_OPTIONS,
    watch: Watch = UNWATCHED,
    *,
    budgets: Sequence[float] | None = None,
) -> BudgetCurve:
    """Plan under each of `budgets`, the same in every year, and under none."""
    if budgets and (len(budgets) > MOST_POINTS or not all(0 <= b < math.inf for b in budgets)):
        raise InputError.single(
            "bad_option", f"Give at most {MOST_POINTS} budgets, none below 0.", column="budgets"
        )
    trials = Trials(network, scenario, model, options, watch)
    unlimited = trials.run(
        trials.problem(replace(scenario, budget=None)), "Planning with no limit", 0
    )
    amounts = sorted(set(budgets or _usual_budgets(scenario, unlimited)))
    points = []
    for number, amount in enumerate(amounts, 1):
        if problem := trials.with_budget(float(amount)):
            stage = f"Planning with {amount:,.0f} a year"
            points.append(trials.run(problem, stage, number / (len(amounts) + 1)).at_budget(amount))
        else:
            left_out = Worded(
                "{amount:money} a year is left out: it cannot pay for the committed work.",
                amount=amount,
            )
            trials.warn(Notice("committed_over_budget", left_out))
    points.append(unlimited.at_budget(None))
    return BudgetCurve(_summary(scenario, points), tuple(points), trials.basis())


def _usual_budgets(scenario: Scenario, unlimited: Trial) -> list[float]:
    mean = float(unlimited.tally.spend.mean())
    own = [] if scenario.budget is None or isinstance(scenario.budget, tuple) else [scenario.budget]
    usual = [float(f"{mean * multiple:.2g}") for multiple in USUAL_MULTIPLES]
    if (
        scenario.goal == "best_condition" and scenario.budget_by_year
    ):  # Money is short: look near it.
        level = sum(scenario.budget_by_year) / scenario.years
        near = [float(f"{level * multiple:.2g}") for multiple in (0.5, 1.0, 1.5)]
        return [*(own or near[1:2]), *near[::2], *usual[1:4]]
    # A backlog can put the standards beyond every multiple of a mean year.
    needed, done = unlimited.prepared.outlook.cost_by_year, unlimited.prepared.problem.work_done
    dearest = rounded_up(max(*needed, needed[0] + sum(work.cost for work in done)), figures=2)
    return [*usual, *([dearest] if dearest > max(usual) else []), *own]


def _summary(scenario: Scenario, points: Sequence[BudgetPoint]) -> str:
    shown = [
        (point.outcome, "no limit" if point.budget is None else f"{point.budget:,.0f} a year")
        for point in dict.fromkeys((points[0], *points[-2:]))
    ]
    if scenario.goal == "best_condition":
        scores = "; ".join(f"{outcome.score:.1f} with {money}" for outcome, money in shown)
        return f"Score: {scores}, which buys only the work that is due or pays for itself."
    rates = "; ".join(f"{outcome.breach_rate:.0%} with {money}" for outcome, money in shown)
    return f"Branch-years below standard: {rates}."
