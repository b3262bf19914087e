"""/airports/{code}/studies"""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from keelplan.service.airports.access import EditedAirport, ViewedAirport
from keelplan.service.api.dependencies import Db
from keelplan.service.api.paging import Page, Paging
from keelplan.service.jobs.http import IdempotencyKey, accepted
from keelplan.service.jobs.schemas import Job
from keelplan.service.jobs.service import list_jobs
from keelplan.service.store.columns import MAX_ID
from keelplan.service.studies import schemas
from keelplan.service.studies.requests import request_study

router = APIRouter(prefix="/airports/{code}/studies", tags=["studies"])


@router.get("")
def list_studies(
    session: Db,
    airport: ViewedAirport,
    paging: Paging,
    plan: Annotated[int | None, Query(ge=1, le=MAX_ID)] = None,
) -> Page[Job]:
    """Their jobs, newest first. What a study found is its job's result."""
    jobs = list_jobs(session, [airport.id], paging.window, kinds=schemas.REQUESTS, plan_id=plan)
    return paging.page(jobs, Job.of)


@router.post("/risk-frontier", status_code=202)
def start_risk_frontier(
    session: Db,
    airport: EditedAirport,
    response: Response,
    body: schemas.RiskFrontierRequest | None = None,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """What each limit on the chance of a breach costs."""
    request = body or schemas.RiskFrontierRequest()
    return accepted(request_study(session, airport, request, idempotency_key), response)


@router.post("/budget-curve", status_code=202)
def start_budget_curve(
    session: Db,
    airport: EditedAirport,
    response: Response,
    body: schemas.BudgetCurveRequest | None = None,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """What condition each level budget buys."""
    request = body or schemas.BudgetCurveRequest()
    return accepted(request_study(session, airport, request, idempotency_key), response)


@router.post("/least-budget", status_code=202)
def start_least_budget(
    session: Db,
    airport: EditedAirport,
    response: Response,
    body: schemas.LeastBudgetRequest | None = None,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """The least level budget that meets the standards."""
    request = body or schemas.LeastBudgetRequest()
    return accepted(request_study(session, airport, request, idempotency_key), response)


@router.post("/delay-cost", status_code=202)
def start_delay_cost(
    session: Db,
    airport: EditedAirport,
    response: Response,
    body: schemas.DelayCostRequest | None = None,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """What putting off all work costs."""
    request = body or schemas.DelayCostRequest()
    return accepted(request_study(session, airport, request, idempotency_key), response)


@router.post("/capital-programme", status_code=202)
def start_capital_programme(
    session: Db,
    airport: EditedAirport,
    response: Response,
    body: schemas.CapitalProgrammeRequest | None = None,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """The plan's major work as dated projects."""
    request = body or schemas.CapitalProgrammeRequest()
    return accepted(request_study(session, airport, request, idempotency_key), response)
