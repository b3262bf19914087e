"""A study's answer for a reader at a terminal."""

from collections.abc import Iterable, Iterator

from rich.console import RenderableType
from rich.table import Table

from keelplan.cli.comparison_tables import OUTCOME_HEADERS, outcome_cells
from keelplan.cli.terminal import labels, table
from keelplan.planning.studies.result import (
    BudgetCurve,
    BudgetPoint,
    DelayCost,
    LeastBudget,
    RiskFrontier,
    Study,
)


def study_parts(study: Study) -> Iterator[RenderableType]:
    yield study.summary
    yield from labels(simulated=study.basis.simulated_data, assumed=study.basis.assumed_costs)
    title = f"{study.basis.years[0]}–{study.basis.years[-1]}, over {study.basis.runs:,} runs"
    match study:
        case RiskFrontier():
            rows = [
                (f"{p.max_breach_chance:.1%}", _met(p.reached), *outcome_cells(p.outcome))
                for p in study.points
            ]
            yield table(title, ("Target", "Met", *OUTCOME_HEADERS), rows)
            rules = [(rule.description, *outcome_cells(rule.outcome)) for rule in study.rules]
            yield table("The best simple rules", ("Rule", *OUTCOME_HEADERS), rules)
        case BudgetCurve():
            yield _budgets(title, study.points)
        case LeastBudget():
            yield _budgets(title, filter(None, (study.at_budget, study.unlimited)))
        case DelayCost():
            both = (("On time", study.on_time), (study.delayed.title, study.delayed.outcome))
            yield table(
                title, ("Plan", *OUTCOME_HEADERS), [(n, *outcome_cells(o)) for n, o in both]
            )


def _budgets(title: str, points: Iterable[BudgetPoint]) -> Table:
    rows = [
        (
            "no limit" if point.budget is None else f"{point.budget:,.0f}",
            _met(point.standards_met),
            *outcome_cells(point.outcome),
            f"{point.outcome.state_share_by_year[-1][0]:.0%}",
        )
        for point in points
    ]
    return table(title, ("Budget", "Met", *OUTCOME_HEADERS, "Ends in state 1"), rows)


def _met(met: bool) -> str:
    return "yes" if met else "no"
