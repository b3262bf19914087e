"""What every kind of report says."""

from dataclasses import dataclass, field
from functools import cached_property

from keelplan.files.report_input import ReportInput
from keelplan.notices import Notice
from keelplan_frontend.briefing.assumptions import Assumptions, assumptions
from keelplan_frontend.briefing.brief import Brief
from keelplan_frontend.briefing.capital import CapitalBrief
from keelplan_frontend.briefing.studies import Studies
from keelplan_frontend.briefing.warnings import weightiest_first
from keelplan_frontend.design.formats import Units


@dataclass(frozen=True)
class Report:
    given: ReportInput
    studies: Studies = field(default_factory=Studies)

    @cached_property
    def units(self) -> Units:
        return Units(self.given.area_unit, self.given.currency)

    @cached_property
    def brief(self) -> Brief:
        return Brief(self.given.plan, self.units)

    @cached_property
    def capital(self) -> CapitalBrief | None:
        return CapitalBrief(self.given.programme, self.units) if self.given.programme else None

    @cached_property
    def basis(self) -> Assumptions:
        return assumptions(self.given.plan, self.given.scenario, self.given.model, self.units)

    @property
    def labels(self) -> str:
        """`Simulated data, Assumed costs`, as far as they apply."""
        return ", ".join(title for title, _ in self.brief.labels)

    @property
    def departure(self) -> str:
        return self.capital.departure_from(self.given.plan) if self.capital else ""

    @property
    def warnings(self) -> list[Notice]:
        programme = self.given.programme
        of_programme = programme.warnings if programme else ()
        return weightiest_first((*self.given.plan.warnings, *of_programme))
