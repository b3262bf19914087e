"""The questions that finance asks of a plan, and the frontier of cost against risk."""

from typing import Any

from fastapi import APIRouter, Response

from keelplan.service.refusals import NotFound
from keelplan.service.studies.requests import request_study
from keelplan.service.studies.schemas import REQUESTS
from keelplan_frontend.figures.tradeoffs import study_figures
from keelplan_frontend.pages.plans.opened import PLAN, STUDIES, EditedPlan, OpenPlan, ViewedPlan
from keelplan_frontend.web.forms import Form, PostedForm

router = APIRouter(prefix=PLAN)


@router.get("/what-if")
def what_if(opened: ViewedPlan) -> Response:
    delay = opened.studies.delay_cost
    return _render(opened, Form({"years": delay.delay_years if delay else 1}))


@router.post("/what-if")
def ask(opened: EditedPlan, form: PostedForm) -> Response:
    page, kind = opened.page, form.text("study")
    if kind not in STUDIES:
        raise NotFound.single("unknown_study", f"There is no study {kind!r}.")
    asked: dict[str, Any] = {"plan": opened.row.id}
    if kind == "delay_cost":
        asked["years"] = form.number("years", required=True)
    with form.catching():
        request_study(page.session, page.airport, form.parse(REQUESTS[kind], asked))
        return page.redirect(f"{opened.url('/what-if')}#{kind}")
    page.session.rollback()
    return _render(opened, form, 422)


def _render(opened: OpenPlan, form: Form, status_code: int = 200) -> Response:
    summary, studies = opened.summary, opened.studies
    return opened.render(
        "what_if",
        "What if",
        status_code=status_code,
        form=form,
        summary=summary,
        charts=study_figures(studies, summary.plan.outcome, summary.units),
    )
