"""A plan's reports."""

from typing import Literal

from fastapi import APIRouter, Response

from keelplan.service.plans.parts import plan_inputs, plan_model, whole_plan
from keelplan_frontend.pages.plans.capital import shares_form
from keelplan_frontend.pages.plans.opened import PLAN, ViewedPlan
from keelplan_frontend.reports.formats import FORMATS
from keelplan_frontend.reports.report import Report, ReportInput
from keelplan_frontend.web.tables import download

router = APIRouter(prefix=PLAN)
api_router = APIRouter(tags=["plans"])
Format = Literal["html", "xlsx", "csv"]


@router.get("/report")
def reports(opened: ViewedPlan) -> Response:
    departure = opened.capital and opened.capital.departure_from(opened.summary.plan)
    return opened.render("report", None, form=shares_form(opened), departure=departure)


@api_router.get(
    "/airports/{code}/plans/{plan_id}/report",
    response_class=Response,
    responses={200: {"content": {media_type: {} for _, media_type in FORMATS.values()}}},
)
def get_plan_report(opened: ViewedPlan, format: Format = "html") -> Response:
    """The report that the browser downloads, with the plan's capital programme and studies."""
    return report_file(opened, format)


@router.get("/report.{kind}")
def report_file(opened: ViewedPlan, kind: Format) -> Response:
    page, row = opened.page, opened.row
    given = ReportInput(
        title=row.name,
        airport=page.airport.name,
        made_on=row.created_at.date(),
        plan=whole_plan(page.session, row),
        network=plan_inputs(page.session, row).snapshot.network,
        scenario=opened.solved_scenario,
        model=plan_model(page.session, row),
        programme=opened.programme.result,
        area_unit=page.airport.area_unit,
        currency=page.airport.currency,
    )
    write, media_type = FORMATS[f".{kind}"]
    name = f"{page.airport.code}-plan-{row.id}.{kind}"
    return download(write(Report(given, opened.studies)), name, media_type)
