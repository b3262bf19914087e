"""Cost against risk: for usual practice, for a limit on risk, and for a budget."""

from collections.abc import Sequence

from keelplan.planning.result import Outcome
from keelplan.planning.studies.result import BudgetCurve, RiskFrontier
from keelplan_frontend.design import palette
from keelplan_frontend.design.formats import Units, percent
from keelplan_frontend.figures import parts
from keelplan_frontend.figures.parts import Figure, Trace
from keelplan_frontend.figures.score import score_by_budget_figure
from keelplan_frontend.summaries.plan import PlanSummary
from keelplan_frontend.summaries.practice import PolicyRow
from keelplan_frontend.summaries.score import score_text
from keelplan_frontend.summaries.studies import Studies

TIME_BELOW = "Time below standard"
_SYMBOLS = ("star", "x", "square", "diamond", "triangle-up", "circle")


def practice_figure(policies: Sequence[PolicyRow], units: Units) -> Figure:
    """One point for each policy, but doing nothing, beside which the rest would be one blot."""
    traces = [
        _points(
            row.title,
            [row.outcome.breach_rate],
            [row.outcome.mean_cost],
            [f"{units.short_money(row.outcome.mean_cost)}, {percent(row.outcome.breach_rate)}"],
            place,
        )
        for place, row in enumerate(policies)
        if not row.does_nothing
    ]
    x, y = parts.share_axis(TIME_BELOW, whole=False), parts.money_axis(units, "Mean cost")
    return parts.figure(traces, x, y | {"rangemode": "normal"}, hovermode="closest")


def study_figures(studies: Studies, summary: PlanSummary) -> dict[str, Figure]:
    """Under the names of the studies that have one."""
    figures, plan, units = {}, summary.plan.outcome, summary.units
    if studies.budget_curve:
        draw = score_by_budget_figure if summary.sought else budget_curve_figure
        figures["budget_curve"] = draw(studies.budget_curve, units)
    if studies.risk_frontier:
        figures["risk_frontier"] = risk_frontier_figure(
            studies.risk_frontier,
            plan,
            units,
            by_score=bool(summary.sought and summary.plan.budget),
        )
    return figures


def risk_frontier_figure(
    frontier: RiskFrontier, plan: Outcome | None, units: Units, *, by_score: bool = False
) -> Figure:
    """The cost or the score of each limit on risk, at the risk attained, beside simple rules."""
    show = score_text if by_score else units.short_money

    def points(name: str, outcomes: Sequence[Outcome], place: int) -> Trace:
        x = [o.worst_breach_chance for o in outcomes]
        y = [(o.score or 0.0) if by_score else o.mean_cost for o in outcomes]
        said = [f"{show(b)} at {percent(a)}" for a, b in zip(x, y, strict=True)]
        return _points(name, x, y, said, place)

    tuned = sorted((one.outcome for one in frontier.points), key=lambda o: o.worst_breach_chance)
    traces = [
        points("Planned to a limit", tuned, 5) | {"mode": "lines+markers"},
        points("Simple rules", [rule.outcome for rule in frontier.rules], 1),
        *([points("This plan", [plan], 0)] if plan else []),
    ]
    x = parts.share_axis("Greatest chance that a branch falls below standard", whole=False)
    y = parts.titled("Score") if by_score else parts.money_axis(units, "Mean cost")
    return parts.figure(traces, x, y, hovermode="closest")


def budget_curve_figure(curve: BudgetCurve, units: Units) -> Figure:
    """The condition that each level budget buys."""
    points = [point for point in curve.points if point.budget is not None]
    budgets = [point.budget for point in points]
    best = f"Area at PCI {curve.basis.min_pci[0]} or more"
    series = {
        best: ([point.outcome.state_share[0] for point in points], palette.ACCENT, "solid"),
        TIME_BELOW: ([point.outcome.breach_rate for point in points], palette.BAD, "dash"),
    }
    traces = [
        parts.line(name, budgets, shares, colour, map(percent, shares), dash=dash)
        | {"mode": "lines+markers"}
        for name, (shares, colour, dash) in series.items()
    ]
    return parts.figure(traces, parts.money_axis(units, "Budget each year"), parts.share_axis())


def _points(
    name: str, x: Sequence[float], y: Sequence[float], said: Sequence[str], place: int
) -> Trace:
    """Told apart by shape as well as by colour."""
    colour = palette.CATEGORIES[place if place < 5 else 0]
    size = 11 if place else 17
    marker = {"symbol": _SYMBOLS[place % len(_SYMBOLS)], "size": size, "color": colour}
    trace = parts.line(name, x, y, colour, said, cliponaxis=False)
    return trace | {"mode": "markers", "marker": marker}
