"""A plan's first page, while it is being worked out and once it is stored."""

from fastapi import APIRouter, Response

from keelplan.files.plan_json import plan_from_dict
from keelplan.jobs.service import get_job, job_preview
from keelplan.plans.service import plan_of_job
from keelplan.refusals import NotFound
from keelplan_frontend.briefing.brief import Brief
from keelplan_frontend.figures.costs import yearly_cost_figure
from keelplan_frontend.pages.plans.opened import PLAN, Id, OpenPlan, ViewedPlan
from keelplan_frontend.web.page import ViewerPage

router = APIRouter()


@router.get(PLAN)
def summary(opened: ViewedPlan) -> Response:
    brief = opened.brief
    chart = yearly_cost_figure(brief.plan, brief.units)
    return opened.render("summary", "Summary", brief=brief, cost_chart=chart)


@router.get("/airports/{code}/jobs/{job_id:int}")
def plan_in_progress(page: ViewerPage, job_id: Id) -> Response:
    """The finished plan is shown here too, not by a redirect, so that it arrives in place."""
    job = get_job(page.session, job_id, page.airport)
    if job.kind != "plan":
        raise NotFound.single("unknown_plan", f"Job {job_id} is not a plan.")
    if row := plan_of_job(page.session, job.id):
        return summary(OpenPlan(page, row))
    preview = None if job.finished else job_preview(page.session, job)
    brief = Brief(plan_from_dict(preview), page.units) if preview else None
    chart = brief and yearly_cost_figure(brief.plan, page.units)
    return page.render("plans/live.html", job=job, brief=brief, cost_chart=chart)
