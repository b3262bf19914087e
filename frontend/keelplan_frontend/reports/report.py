"""What every kind of report says."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from keelplan.deterioration.model import Model
from keelplan.network.records import Network
from keelplan.notices import Notice
from keelplan.planning.capital.result import CapitalProgramme
from keelplan.planning.result import Plan
from keelplan.planning.scenario import Scenario
from keelplan_frontend.design.formats import Units
from keelplan_frontend.summaries.assumptions import Assumptions, assumptions
from keelplan_frontend.summaries.capital import CapitalSummary
from keelplan_frontend.summaries.plan import PlanSummary
from keelplan_frontend.summaries.studies import Studies
from keelplan_frontend.summaries.warnings import weightiest_first


@dataclass(frozen=True, slots=True)
class ReportInput:
    title: str
    airport: str
    made_on: date
    plan: Plan
    network: Network
    scenario: Scenario
    model: Model
    programme: CapitalProgramme | None = None
    area_unit: str = "m2"
    currency: str = "USD"


@dataclass(frozen=True)
class Report:
    given: ReportInput
    studies: Studies = field(default_factory=Studies)

    @cached_property
    def units(self) -> Units:
        return Units(self.given.area_unit, self.given.currency)

    @cached_property
    def summary(self) -> PlanSummary:
        return PlanSummary(self.given.plan, self.units)

    @cached_property
    def capital(self) -> CapitalSummary | None:
        programme, by_score = self.given.programme, self.summary.sought is not None
        return CapitalSummary(programme, self.units, by_score) if programme else None

    @cached_property
    def basis(self) -> Assumptions:
        return assumptions(self.given.plan, self.given.scenario, self.given.model, self.units)

    @property
    def labels(self) -> str:
        """`Simulated data, Assumed costs`, as far as they apply."""
        return ", ".join(title for title, _ in self.summary.labels)

    @property
    def departure(self) -> str:
        return self.capital.departure_from(self.given.plan) if self.capital else ""

    @property
    def warnings(self) -> list[Notice]:
        programme = self.given.programme
        of_programme = programme.warnings if programme else ()
        return weightiest_first((*self.given.plan.warnings, *of_programme))
