"""Asking for a fit or a backtest."""

from dataclasses import replace

from sqlalchemy.orm import Session

from keelplan.service.airports.tables import AirportRow
from keelplan.service.fits.schemas import BacktestRequest, FitRequest
from keelplan.service.jobs.inputs import Inputs, records_and_scenario, request_job, with_fit
from keelplan.service.jobs.priors import Visible
from keelplan.service.jobs.schemas import FitOptions
from keelplan.service.jobs.tables import JobRow


def request_fit(
    session: Session,
    airport: AirportRow,
    request: FitRequest,
    key: str | None = None,
    *,
    visible: Visible = (),
) -> JobRow:
    def gather() -> Inputs:
        inputs = records_and_scenario(session, airport, request.scenario)
        fit = FitOptions(**request.model_dump(include=set(FitOptions.model_fields)))
        inputs = replace(inputs, sources=replace(inputs.sources, keep_fit=True))
        return with_fit(session, airport, inputs, fit, visible)

    return request_job(session, airport, "fit", request, gather, {"name": request.name}, key)


def request_backtest(
    session: Session,
    airport: AirportRow,
    request: BacktestRequest,
    key: str | None = None,
    *,
    visible: Visible = (),
) -> JobRow:
    """`latest_job(session, airport, "backtest")` finds it again."""

    def gather() -> Inputs:
        inputs = records_and_scenario(session, airport, request.scenario)
        fit = FitOptions(prior=request.prior, covariates=request.covariates)
        return with_fit(session, airport, inputs, fit, visible)

    dates = request.model_dump(mode="json", include={"cutoff", "scored_from"})
    return request_job(session, airport, "backtest", request, gather, dates, key)
