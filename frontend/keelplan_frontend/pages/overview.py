"""An airport at a glance, and its map at full size with a plan to play forward."""

from dataclasses import replace
from typing import Literal

from fastapi import APIRouter, Response

from keelplan.condition.airport import falling_fastest, inspections_by_branch, lowest_rated
from keelplan.service.condition.service import load_condition
from keelplan.service.jobs.service import list_jobs
from keelplan.service.jobs.tables import UNFINISHED
from keelplan.service.plans.service import current_plan, get_plan, is_outdated, list_plans
from keelplan.service.store.listing import Window
from keelplan_frontend.airfield.layers import NOW
from keelplan_frontend.figures.condition import trend_figure
from keelplan_frontend.pages.plans.opened import Chosen
from keelplan_frontend.pages.stored_map import load_map
from keelplan_frontend.web.forms import Form
from keelplan_frontend.web.page import ViewerPage
from keelplan_frontend.web.sidebar import SidebarEntry

SIDEBAR = (
    SidebarEntry("Overview", "", "overview", "Condition", order=10),
    SidebarEntry("Map", "/map", "map", "Condition", order=20),
)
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


_RECENT_PLANS = Window(limit=20)


@router.get("/airports/{code}/map")
def map_page(
    page: ViewerPage,
    plan: Chosen = None,
    drawing: Literal["shapes", "schematic"] | None = None,
    colour: str = "",
    year: str = NOW,
) -> Response:
    session, airport = page.session, page.airport
    condition = load_condition(session, airport)
    if not condition.facilities:
        return page.render("overview/no_records.html", heading="Map")
    shown = get_plan(session, airport, plan) if plan else current_plan(session, airport)
    schematic = drawing == "schematic" if drawing else None
    view = load_map(session, airport, condition, shown, schematic=schematic)
    plans = [*list_plans(session, airport, _RECENT_PLANS).items, *filter(None, [shown])]
    chosen = {"plan": shown and shown.id, "drawing": "shapes" if view.to_scale else "schematic"}
    return page.render(
        "overview/map.html",
        view=replace(view, colour=colour, year=year),
        plan=shown,
        outdated=shown and is_outdated(shown, airport),
        plans={one.id: f"{one.name} (no. {one.id})" for one in plans},
        form=Form(chosen),
    )
