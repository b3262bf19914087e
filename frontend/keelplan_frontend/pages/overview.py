"""An airport at a glance."""

from fastapi import APIRouter, Response

from keelplan.condition.airport import falling_fastest, inspections_by_branch, lowest_rated
from keelplan.service.condition.service import load_condition
from keelplan.service.jobs.service import list_jobs
from keelplan.service.jobs.tables import UNFINISHED
from keelplan.service.plans.service import current_plan, is_outdated
from keelplan.service.store.listing import Window
from keelplan_frontend.figures.condition import trend_figure
from keelplan_frontend.pages.stored_map import load_map
from keelplan_frontend.web.page import ViewerPage
from keelplan_frontend.web.sidebar import SidebarEntry

SIDEBAR = (SidebarEntry("Overview", "", "overview", "Condition", order=10),)
_LISTED = 4

router = APIRouter()


@router.get("/airports/{code}")
def overview_page(page: ViewerPage) -> Response:
    session, airport = page.session, page.airport
    condition = load_condition(session, airport)
    if not condition.facilities:
        return page.render("overview/no_records.html", heading="Overview")
    # Asked before the plan is, so that a job which ends between the two is not missed by both.
    jobs = list_jobs(session, [airport.id], Window(limit=1), kinds=["plan"], statuses=UNFINISHED)
    plan = current_plan(session, airport)
    return page.render(
        "overview/page.html",
        condition=condition,
        view=load_map(session, airport, condition),
        trend=trend_figure(condition.trend) if len(condition.trend) > 1 else None,
        lowest=lowest_rated(condition, _LISTED),
        falling=falling_fastest(condition, _LISTED),
        inspections=inspections_by_branch(condition, page.today),
        plan=plan,
        outdated=plan and is_outdated(plan, airport),
        planning=next(iter(jobs.items), None),
    )
