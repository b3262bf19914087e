"""An airport's schedules, and what each one's plans changed from the adopted plan."""

from typing import Any

from fastapi import APIRouter, Response

from keelplan.service.plans.service import get_plan, plan_of_job
from keelplan.service.schedules import service
from keelplan.service.schedules.schemas import Firing
from keelplan.service.store.listing import Window
from keelplan_frontend.pages.plans.opened import Id
from keelplan_frontend.pages.plans.side_by_side import (
    changed_settings,
    changes_between,
    changes_table,
)
from keelplan_frontend.web.page import ViewerPage
from keelplan_frontend.web.sidebar import SidebarEntry
from keelplan_frontend.web.tables import TableQuery

router = APIRouter(prefix="/airports/{code}/schedules")
SIDEBAR = (SidebarEntry("Schedules", "/schedules", "clock", "Planning", order=40),)

_RECENT = Window(limit=50)


@router.get("")
def schedules(page: ViewerPage) -> Response:
    rows = service.list_schedules(page.session, page.airport).items
    return page.render("schedules/list.html", schedules=rows, when=service.when_in_words)


@router.get("/{schedule_id:int}")
def schedule(page: ViewerPage, schedule_id: Id) -> Response:
    row = service.get_schedule(page.session, page.airport, schedule_id)
    firings = service.list_firings(page.session, row, _RECENT).items
    latest = next((one for one in firings if one.job and one.job.status == "succeeded"), None)
    shown: dict[str, Any] = {"latest": latest, "changes": None}
    after = plan_of_job(page.session, latest.job.id) if latest and latest.job else None
    if latest and after and latest.baseline_plan_id:
        before = get_plan(page.session, page.airport, latest.baseline_plan_id)
        changes = changes_between(page, before, after)
        table, query = changes_table(page, changes), TableQuery.of(page.request)
        if query.wants_csv:
            return table.csv(query, f"{page.airport.code}-changes")
        shown["settings"] = changed_settings(page, before, after)
        shown |= {"changes": changes, "table": table.page(query), "before": before, "after": after}
    return page.render(
        "schedules/schedule.html",
        row=row,
        when=service.when_in_words(row),
        firings=[Firing.of(one) for one in firings],
        running=next((one.job for one in firings if one.job and not one.job.finished), None),
        **shown,
    )
