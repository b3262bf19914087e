"""A scenario as the fields of its form: in percent, and in the airport's unit of area.

A list's rows are `LIST.KEY.FIELD`, where `LIST` itself holds the keys. A row keeps its key while
others come and go, and names an action by that action's key, so that renaming one loses nothing.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from keelplan.network.actions import DO_NOTHING, Action
from keelplan.planning.scenario import CapitalRules, Scenario
from keelplan_frontend.design.formats import Units

LISTS = ("actions", "by_use", "by_branch", "committed", "forbidden", "pairs", "pinned")
SWITCHES = ("whole_branch", "horizon_value", "carry_over", "assumed_costs")


@dataclass(slots=True)
class Fields:
    values: dict[str, Any] = field(default_factory=dict)
    exact: dict[str, Any] = field(default_factory=dict)
    """What each field stands for while it is left as shown, before any rounding for the eye."""

    def show(self, name: str, text: object, exact: object) -> None:
        self.values[name], self.exact[name] = text, exact

    def amount(self, name: str, value: float | None) -> None:
        self.show(name, "" if value is None else f"{value:,.15g}", value)

    def percent(self, name: str, share: float | None) -> None:
        self.show(name, "" if share is None else f"{share * 100:.10g}", share)

    def rows(self, name: str, items: Iterable[Any], fill: Callable[[str, Any], object]) -> None:
        numbered = {str(key): item for key, item in enumerate(items, 1)}
        self.values[name] = " ".join(numbered)
        for key, item in numbered.items():
            fill(f"{name}.{key}", item)

    def plain(self, row: str, **values: object) -> None:
        self.values.update({f"{row}.{name}": value for name, value in values.items()})


def scenario_fields(scenario: Scenario, units: Units) -> Fields:
    fields = Fields()
    fields.values.update({name: getattr(scenario, name) for name in SWITCHES})
    fields.values.update(start_year=scenario.start_year, years=scenario.years)
    for name in ("max_breach_chance", "discount_rate", "inflation_rate"):
        fields.percent(name, getattr(scenario, name))
    fields.amount("closure_cost", scenario.closure_cost)
    _budget(fields, scenario)
    _standards(fields, scenario)
    fields.rows("actions", scenario.actions, lambda row, one: _action(fields, row, one, units))
    _decided_work(fields, scenario)
    _capital(fields, scenario.capital)
    return fields


def _budget(fields: Fields, scenario: Scenario) -> None:
    budget = scenario.budget
    kind = "none" if budget is None else "by_year" if isinstance(budget, tuple) else "level"
    fields.values["budget_kind"] = kind
    fields.amount("budget", None if isinstance(budget, tuple) else budget)
    for year, amount in zip(scenario.calendar_years, scenario.budget_by_year or (), strict=False):
        fields.amount(f"budget.{year}", amount)


def _standards(fields: Fields, scenario: Scenario) -> None:
    def shares(row: str, limits: Sequence[float]) -> None:
        for state, share in enumerate(limits, 1):
            fields.percent(f"{row}.{state}", share)

    def exception(row: str, entry: tuple[str, Sequence[float]]) -> None:
        fields.plain(row, name=entry[0])
        shares(row, entry[1])

    fields.values["states"] = scenario.state_count
    fields.plain("min_pci", **{str(n): pci for n, pci in enumerate(scenario.min_pci, 1)})
    shares("max_share", scenario.max_share)
    fields.rows("by_use", scenario.max_share_by_use.items(), exception)
    fields.rows("by_branch", scenario.max_share_by_branch.items(), exception)


def _action(fields: Fields, row: str, action: Action, units: Units) -> None:
    by_state = isinstance(action.unit_cost, tuple)
    fields.plain(row, name=action.name, kind=action.kind, becomes=action.becomes, by_state=by_state)
    fields.values[f"{row}.surfaces"] = action.surfaces
    fields.percent(f"{row}.extent", action.extent)
    costs: Mapping[str, float]
    if isinstance(action.unit_cost, tuple):
        costs = {f"cost.{state}": cost for state, cost in enumerate(action.unit_cost, 1)}
    else:
        costs = {"cost": action.unit_cost}
    for name, cost in costs.items():
        shown = cost if units.m2_per_unit == 1 else float(f"{cost * units.m2_per_unit:.5g}")
        fields.show(f"{row}.{name}", f"{shown:,.15g}", cost)


def _decided_work(fields: Fields, scenario: Scenario) -> None:
    keys: dict[str | None, str] = {None: "", DO_NOTHING: DO_NOTHING}
    keys |= {action.name: str(key) for key, action in enumerate(scenario.actions, 1)}

    def work(row: str, one: Any, **when: object) -> None:
        where = {"branch": one.branch, "facility_id": one.facility_id}
        fields.plain(row, action=keys[one.action], **where, **when)

    def ban(row: str, one: Any) -> None:
        work(row, one)
        fields.show(f"{row}.years", ", ".join(map(str, one.years)), one.years)

    fields.rows("committed", scenario.committed, lambda row, one: work(row, one, year=one.year))
    fields.rows("forbidden", scenario.forbidden, ban)


def _capital(fields: Fields, rules: CapitalRules) -> None:
    def pin(row: str, one: Any) -> None:
        fields.plain(row, branch=one.branch, year=one.year)
        fields.show(f"{row}.facility_ids", ", ".join(one.facility_ids), one.facility_ids)

    fields.plain("capital", years=rules.years, grouping=rules.grouping)
    fields.plain("capital", max_runways_closed=rules.max_runways_closed)
    fields.amount("capital.min_project_cost", rules.min_project_cost)
    fields.percent("capital.min_chance", rules.min_chance)
    fields.percent("capital.federal_share", rules.federal_share)
    fields.percent("capital.state_share", rules.state_share)
    fields.rows("pairs", rules.not_together, lambda row, two: fields.plain(row, a=two[0], b=two[1]))
    fields.rows("pinned", rules.pinned, pin)
