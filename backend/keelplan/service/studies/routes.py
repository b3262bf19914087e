"""/airports/{code}/studies"""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from keelplan.service.airports.access import EditedAirport, ViewedAirport
from keelplan.service.api.dependencies import Db
from keelplan.service.api.paging import Page, Paging
from keelplan.service.jobs.answers import IdempotencyKey, accepted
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


def _add_start_route(asked: type[schemas.StudyRequest], description: str) -> None:
    path = "/" + asked.kind.replace("_", "-")

    @router.post(path, status_code=202, name=f"start_{asked.kind}", description=description)
    def start(
        session: Db,
        airport: EditedAirport,
        response: Response,
        body: asked | None = None,  # type: ignore[valid-type]
        idempotency_key: IdempotencyKey = None,
    ) -> Job:
        return accepted(request_study(session, airport, body or asked(), idempotency_key), response)


_add_start_route(schemas.RiskFrontierRequest, "What each limit on the chance of a breach costs.")
_add_start_route(schemas.BudgetCurveRequest, "What condition each level budget buys.")
_add_start_route(schemas.LeastBudgetRequest, "The least level budget that meets the standards.")
_add_start_route(schemas.DelayCostRequest, "What putting off all work costs.")
_add_start_route(schemas.CapitalProgrammeRequest, "The plan's major work as dated projects.")
