"""What a reader must know before leaning on a plan."""

from collections.abc import Iterator, Sequence

import numpy as np

from keelplan.deterioration.support import weak_effects
from keelplan.deterioration.uncertainty import has_uncertainty
from keelplan.notices import Notice, Worded
from keelplan.planning.problem.coverage import beyond_budget
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.batch import Batch
from keelplan.planning.simulation.chunks import is_precise
from keelplan.planning.simulation.prepared import Prepared


def plan_warnings(
    prepared: Prepared, batches: Sequence[Batch], *, complete: bool
) -> tuple[Notice, ...]:
    found = (
        *prepared.warnings,
        *([*_useless_budget(prepared.problem)] or beyond_budget(prepared.problem)),
        *cautions(prepared, batches),
        *_not_honoured(prepared),
        *(_imprecise(prepared, batches) if complete else ()),
    )
    return tuple(dict.fromkeys(found))


def cautions(prepared: Prepared, batches: Sequence[Batch]) -> Iterator[Notice]:
    """Doubtful effects and time limits, which bear on whatever is drawn from these runs."""
    problem = prepared.problem
    used = np.bincount(prepared.outlook.action, minlength=len(problem.actions)) > 0
    for batch in batches:
        used |= batch.action_count.any(axis=(0, 1))
    yield from weak_effects(prepared.model, (problem.actions[a] for a in np.flatnonzero(used)))
    yield from _limits_reached(prepared, batches)


def _useless_budget(problem: Problem) -> Iterator[Notice]:
    """Most likely it was typed in thousands or millions, or as 4.000 for four thousand."""
    if not problem.has_budget:
        return
    cell = problem.start.cell
    costs = (problem.cost_per_m2[:, cell] * problem.area_m2)[problem.allowed[0][:, cell]]
    paid, most = costs[costs > 0], max(problem.scenario.budget_by_year or ())
    if paid.size and 0 < most < paid.min() and problem.budget.most.max() < paid.min():
        yield Notice(
            "budget_buys_nothing",
            Worded(
                "No year's budget is above {budget:,g}, and the cheapest job costs "
                "{cheapest:money}. Give the budget in the same money as the unit costs, not in "
                "thousands or millions.",
                budget=most,
                cheapest=paid.min(),
            ),
            column="budget",
        )


def _not_honoured(prepared: Prepared) -> Iterator[Notice]:
    if prepared.problem.scenario.max_breach_chance is not None and prepared.risk is None:
        yield Notice(
            "risk_target_ignored",
            Worded(
                "The method {method} holds the standards in expectation only, and does not see "
                "[[max_breach_chance|the limit on risk]]. Use the method [[auto|“The best for the "
                "scenario”]] to plan for it.",
                method=prepared.strategy.name,
            ),
            column="max_breach_chance",
        )
    if prepared.options.fit_uncertainty and not has_uncertainty(prepared.model):
        yield Notice(
            "no_fit_uncertainty",
            "The model gives no standard errors, so the bands hold no doubt about the fit. "
            "Fit a model to the airport's records to include it.",
        )


def _limits_reached(prepared: Prepared, batches: Sequence[Batch]) -> Iterator[Notice]:
    limit = f"the time limit of {prepared.options.time_limit_seconds:g} s"
    advice = "A faster machine may choose otherwise; a longer limit may find a cheaper plan."
    if prepared.outlook.timed_out:
        yield Notice("time_limit", f"The first year's solve stopped at {limit}. {advice}")
    if count := sum(batch.timed_out for batch in batches):
        yield Notice("time_limit", f"{count} simulated years stopped at {limit}. {advice}")


def _imprecise(prepared: Prepared, batches: Sequence[Batch]) -> Iterator[Notice]:
    precision = prepared.options.precision
    if precision is None or not batches:
        return
    costs = np.concatenate([batch.tally.cost for batch in batches]).tolist()
    if not is_precise(costs, precision):
        yield Notice(
            "precision_not_reached",
            Worded(
                "After {runs:,} runs the mean cost is not yet known to {percent:g}%. Allow more "
                "runs.",
                runs=len(costs),
                percent=precision * 100,
            ),
        )
