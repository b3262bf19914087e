"""Asking for a backtest."""

from sqlalchemy.orm import Session

from keelplan.airports.tables import AirportRow
from keelplan.evidence.schemas import BacktestRequest
from keelplan.jobs.inputs import Inputs, records_and_scenario, with_fit
from keelplan.jobs.priors import Visible
from keelplan.jobs.requests import request_job
from keelplan.jobs.schemas import FitOptions
from keelplan.jobs.tables import JobRow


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
