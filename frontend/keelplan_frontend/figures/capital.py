"""A capital programme's spending by year and by who pays."""

from keelplan_frontend.design import palette
from keelplan_frontend.figures import parts
from keelplan_frontend.figures.parts import Figure
from keelplan_frontend.summaries.capital import CapitalSummary


def funding_figure(capital: CapitalSummary) -> Figure:
    """With the spending outside the projects, as the budget has to cover both."""
    years, money = capital.years, capital.units.short_money
    funding, rest = capital.by_year.values(), capital.programme.years
    series = (
        ("Federal", [one.federal for one in funding], palette.CATEGORIES[0]),
        ("State", [one.state for one in funding], palette.CATEGORIES[2]),
        ("Local", [one.local for one in funding], palette.CATEGORIES[1]),
        ("Other work", [one.other_major_cost + one.minor_cost for one in rest], palette.NO_DATA),
    )
    traces = [
        parts.bars(name, years, costs, colour, map(money, costs), width=0.56)
        for name, costs, colour in series
        if any(costs)
    ]
    if budgets := [one.budget for one in rest if one.budget is not None]:
        traces += parts.level_by_year("Budget", years, budgets, [*map(money, budgets)], dash="dash")
    x, y = parts.year_axis(years), parts.money_axis(capital.units)
    return parts.figure(traces, x, y, barmode="stack", showlegend=True)
