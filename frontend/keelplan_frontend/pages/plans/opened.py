"""A stored plan with the heading and the tabs that all of its pages share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from fastapi import Depends, Path, Response

from keelplan.planning.scenario import Scenario
from keelplan.plans.parts import plan_overview
from keelplan.plans.service import get_plan, is_outdated, plan_scenario
from keelplan.plans.tables import PlanRow
from keelplan.store.columns import MAX_ID
from keelplan_frontend.briefing.brief import Brief
from keelplan_frontend.web.page import AirportPage, EditorPage, ViewerPage

PLAN = "/airports/{code}/plans/{plan_id:int}"
Id = Annotated[int, Path(le=MAX_ID)]
TABS = {
    "Summary": "",
    "Work list": "/work",
    "Costs": "/costs",
    "Condition": "/condition",
    "Map": "/map",
    "Usual practice": "/practice",
    "Assumptions": "/assumptions",
}


@dataclass(frozen=True)
class OpenPlan:
    page: AirportPage
    row: PlanRow

    @cached_property
    def brief(self) -> Brief:
        return Brief(plan_overview(self.page.session, self.row), self.page.units)

    @cached_property
    def scenario(self) -> Scenario:
        return plan_scenario(self.row)

    @property
    def outdated(self) -> bool:
        return is_outdated(self.row, self.page.airport)

    @property
    def tabs(self) -> list[tuple[str, str]]:
        return [(label, self.url(path)) for label, path in TABS.items()]

    def url(self, path: str = "", /, **query: object) -> str:
        return self.page.url(f"/plans/{self.row.id}{path}", **query)

    def render(self, name: str, tab: str | None, /, **context: Any) -> Response:
        return self.page.render(f"plans/{name}.html", opened=self, tab=tab, **context)


def _viewed(page: ViewerPage, plan_id: Id) -> OpenPlan:
    return OpenPlan(page, get_plan(page.session, page.airport, plan_id))


def _edited(page: EditorPage, plan_id: Id) -> OpenPlan:
    return _viewed(page, plan_id)


ViewedPlan = Annotated[OpenPlan, Depends(_viewed)]
EditedPlan = Annotated[OpenPlan, Depends(_edited)]
