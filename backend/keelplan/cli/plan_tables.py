"""A plan for a reader at a terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from keelplan.cli.output import printable
from keelplan.network.actions import DO_NOTHING
from keelplan.planning.result import Plan, Simulation

_LISTED = 15
_VERDICTS = {
    "optimal": "The plan meets the standards in expectation, at the least cost",
    "feasible": "The plan meets the standards, but is not proven the cheapest",
    "standards_unmet": "The standards cannot be met; the plan misses them by as little as it can",
}


def print_plan(plan: Plan, more: Iterable[RenderableType] = ()) -> None:
    console = Console(highlight=False, markup=False, emoji=False)
    for line in _headlines(plan):
        console.print(line)
    console.print(_first_year(plan))
    if plan.shortfalls:
        console.print(_shortfalls(plan))
    console.print(_years(plan, plan.simulation) if plan.simulation else _expected_years(plan))
    for part in more:
        console.print(part)


def table(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """The first column is text and the others are figures."""
    made = Table(title=f"\n{title}", title_justify="left", box=box.SIMPLE_HEAD, show_edge=False)
    made.min_width = len(title)
    for number, header in enumerate(headers):
        made.add_column(header, justify="right" if number else "left")
    for row in rows:
        made.add_row(*(Text(printable(cell)) for cell in row))
    return made


def _headlines(plan: Plan) -> Iterator[str]:
    gap = "" if plan.gap is None else f" (gap {plan.gap:.4%})"
    yield f"{_VERDICTS[plan.status]}{gap}."
    yield f"Expected cost, {plan.years[0]}–{plan.years[-1]}: {plan.expected_cost:,.0f}"
    if simulation := plan.simulation:
        error = f" ± {simulation.standard_error:,.0f}" if simulation.standard_error else ""
        yield f"Simulated cost, {simulation.runs:,} runs: {simulation.mean_cost:,.0f}{error}"
        yield f"Branch-years that really end below standard: {simulation.breach_rate:.1%}"
        if simulation.infeasible_years:
            yield f"Simulated years with no way to meet them: {simulation.infeasible_years:,}"
    yield from labels(simulated=plan.simulated_data, assumed=plan.assumed_costs)


def labels(*, simulated: bool, assumed: bool) -> Iterator[str]:
    if simulated:
        yield "These records are simulated, not a real airport's."
    if assumed:
        yield "The costs are assumed, not this airport's own."


def _first_year(plan: Plan) -> Table:
    work = [item for item in plan.first_year if item.action != DO_NOTHING]
    rows = [
        (action, f"{count:,}", f"{sum(w.cost for w in work if w.action == action):,.0f}")
        for action, count in Counter(item.action for item in work).most_common()
    ]
    if plan.first_year_closure_cost:
        rows.append(("closures", "", f"{plan.first_year_closure_cost:,.0f}"))
    title = f"Work in {plan.years[0]} (--out lists each facility)"
    return table(title, ("Action", "Facilities", "Cost"), rows or [("none", "", "")])


def _shortfalls(plan: Plan) -> Table:
    shown = sorted(plan.shortfalls, key=lambda s: (s.year, -s.state))[:_LISTED]
    return table(
        f"Shortfalls (the first {len(shown)} of {len(plan.shortfalls):,})",
        ("Branch", "Year", "State", "Share", "Limit"),
        [(s.branch, str(s.year), str(s.state), f"{s.share:.2%}", f"{s.limit:.2%}") for s in shown],
    )


def _budget(plan: Plan, year: int) -> str:
    return f"{plan.budget[year]:,.0f}" if plan.budget else "none"


def _expected_years(plan: Plan) -> Table:
    rows = [
        (str(plan.years[year]), f"{cost:,.0f}", _budget(plan, year))
        for year, cost in enumerate(plan.expected_cost_by_year)
    ]
    return table("By year", ("Year", "Expected cost", "Budget"), rows)


def _years(plan: Plan, simulation: Simulation) -> Table:
    rows = [
        (
            str(plan.years[year]),
            f"{simulation.mean_cost_by_year[year]:,.0f}",
            f"{band.p05:,.0f}",
            f"{band.p95:,.0f}",
            _budget(plan, year),
            f"{max(chances[year] for chances in simulation.breach_chance.values()):.0%}",
        )
        for year, band in enumerate(simulation.cost_quantiles_by_year)
    ]
    return table("By year", ("Year", "Mean cost", "5%", "95%", "Budget", "Worst risk"), rows)
