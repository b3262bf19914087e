"""A plan's risk target and its rivals, for a reader at a terminal."""

from collections.abc import Iterator

from rich.console import RenderableType

from keelplan.cli.terminal import table
from keelplan.planning.result import Difference, Outcome, Plan, RiskTarget

OUTCOME_HEADERS = ("Mean cost", "In breach", "Worst risk")


def risk_and_rivals(plan: Plan) -> Iterator[RenderableType]:
    if plan.risk:
        yield f"\n{_risk(plan.risk)}"
    if not plan.comparisons or not plan.outcome:
        return
    rows = [
        (rival.title, *outcome_cells(rival.outcome), _points(rival.breach_rate_difference))
        for rival in plan.comparisons
    ]
    yield table(
        "Against other policies, on the same futures",
        ("Policy", *OUTCOME_HEADERS, "Breaches vs plan"),
        [("This plan", *outcome_cells(plan.outcome), ""), *rows],
    )
    for rival in plan.comparisons:
        yield f"\n{rival.title}: {rival.description} {rival.summary}"


def outcome_cells(outcome: Outcome) -> tuple[str, str, str]:
    return (
        f"{outcome.mean_cost:,.0f}",
        f"{outcome.breach_rate:.1%}",
        f"{outcome.worst_breach_chance:.1%}",
    )


def _points(difference: Difference) -> str:
    error = "" if difference.high is None else f" ± {100 * (difference.high - difference.mean):.1f}"
    return f"{100 * difference.mean:+.1f}{error} points"


def _risk(risk: RiskTarget) -> str:
    state = "is met" if risk.reached else "is out of reach"
    return (
        f"The risk target of {risk.target:.1%} {state}: the worst branch and year has a "
        f"{risk.worst_chance:.1%} chance of breach, over {risk.checking_runs:,} checking runs."
    )
