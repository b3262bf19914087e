"""Whether the model can be trusted: its curves against the records, and its backtest."""

from fastapi import APIRouter, Response

from keelplan.deterioration.backtest import Backtest
from keelplan.service.fits.requests import request_backtest
from keelplan.service.fits.schemas import BacktestRequest
from keelplan.service.jobs.answers import latest_answer
from keelplan.service.jobs.priors import last_fit_options
from keelplan_frontend.figures.evidence import calibration_figure, fit_check_figure
from keelplan_frontend.pages.model.opened import MODEL, EditedModel, OpenModel, ViewedModel
from keelplan_frontend.summaries.backtest import FORECASTERS, backtest_verdict, standing
from keelplan_frontend.web.forms import Form, PostedForm

router = APIRouter(prefix=MODEL)


@router.get("/evidence")
def evidence(opened: ViewedModel) -> Response:
    return _render(opened, Form())


@router.post("/evidence")
def start_backtest(opened: EditedModel, form: PostedForm) -> Response:
    page = opened.page
    as_fitted = last_fit_options(page.session, page.airport)
    asked = as_fitted.model_dump(include={"prior", "covariates"})
    with form.catching():
        request = form.parse(BacktestRequest, asked | {"cutoff": form.text("cutoff") or None})
        request_backtest(page.session, page.airport, request, visible=page.caller.airport_ids)
        return page.redirect(opened.url("/evidence"))
    page.session.rollback()
    return _render(opened, form, 422)


def _render(opened: OpenModel, form: Form, status_code: int = 200) -> Response:
    answer = latest_answer(opened.page.session, opened.page.airport, "backtest", Backtest)
    result = answer.result
    scores = sorted(result.scores, key=lambda score: score.brier) if result else ()
    return opened.render(
        "evidence",
        "Evidence",
        status_code=status_code,
        form=form,
        answer=answer,
        verdict=result and backtest_verdict(result),
        scores=[(*FORECASTERS[one.name], one, result and standing(result, one)) for one in scores],
        calibration=result and calibration_figure(result),
        checks=[
            (duration, fit_check_figure(duration.survival, duration.state))
            for duration in opened.model.durations
            if duration.survival
        ],
    )
