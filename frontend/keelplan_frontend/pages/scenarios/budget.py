"""A budget's fields: no limit, so much a year with grants on top, or year by year."""

from keelplan.planning.scenario import Scenario
from keelplan_frontend.pages.scenarios.values import Fields, Reader
from keelplan_frontend.summaries.budget import level_and_grants


def show_budget(fields: Fields, scenario: Scenario) -> None:
    def grant(row: str, entry: tuple[int, float]) -> None:
        fields.plain(row, year=entry[0])
        fields.amount(f"{row}.amount", entry[1])

    level, grants = level_and_grants(scenario) or (None, {})
    by_year = isinstance(scenario.budget, tuple) and not grants
    kind = "none" if scenario.budget is None else "by_year" if by_year else "level"
    fields.values["budget_kind"] = kind
    fields.amount("budget", level)
    fields.rows("grants", grants.items(), grant)
    for year, amount in zip(scenario.calendar_years, scenario.budget_by_year or (), strict=False):
        fields.amount(f"budget.{year}", amount)


def ask_for_budget(fields: Fields) -> None:
    """As a new scenario opens: a yearly amount to fill in, and a grant that may be left empty."""
    fields.values.update(budget_kind="level", grants="1")


def read_budget(reader: Reader, years: range) -> object:
    """`years` is empty while the period cannot be read."""
    kind = reader.form.text("budget_kind")
    if kind == "by_year":
        return reader.each("budget", "budget", years, reader.number)
    if kind == "none":
        return None
    level, grants = reader.number("budget"), _grants(reader, years)
    if level is None or not grants:
        return level
    return [level + grants.get(year, 0) for year in years]


def _grants(reader: Reader, years: range) -> dict[int, float]:
    form, grants = reader.form, dict[int, float]()
    for row in reader.shape.rows("grants"):
        if not form.text(f"{row}.amount") and not form.text(f"{row}.year"):
            continue
        amount, year = reader.number(f"{row}.amount"), reader.whole(f"{row}.year")
        if amount is not None and amount < 0:
            form.errors[f"{row}.amount"] = "Enter an amount of 0 or more."
        elif amount is not None and year is not None:
            grants[year] = grants.get(year, 0) + amount
        if year is not None and years and year not in years:
            form.errors[f"{row}.year"] = f"Enter a year from {years[0]} to {years[-1]}."
    return grants
