"""Routes that start, follow and cancel jobs."""

from typing import Annotated, Any

from fastapi import Depends, FastAPI, Query, Request, Response

from keelplan.api.bodies import Name
from keelplan.api.dependencies import CurrentCaller, Db, EditedAirport, RowId, ViewedAirport
from keelplan.api.paging import Page, Paging
from keelplan.api.routing import Router
from keelplan.jobs import requests, service
from keelplan.jobs.documents import Document, read_document
from keelplan.jobs.doorbell import attach_doorbell
from keelplan.jobs.events import EventStream, job_event_response
from keelplan.jobs.http import IdempotencyKey, accepted, packed_json
from keelplan.jobs.schemas import FitRequest, Job, PlanRequest
from keelplan.jobs.tables import JobRow, JobStatus
from keelplan.refusals import NotFound

router = Router(tags=["jobs"])

Kinds = Annotated[list[Name], Query(default_factory=list, max_length=20)]
Statuses = Annotated[list[JobStatus], Query(default_factory=list, max_length=20)]


def install(app: FastAPI) -> None:
    app.state.doorbell = attach_doorbell(app.state.store, app.state.settings)


def _viewed_job(job_id: RowId, caller: CurrentCaller, session: Db) -> JobRow:
    job = service.get_job(session, job_id)
    caller.require("viewer", job.airport_id)
    return job


ViewedJob = Annotated[JobRow, Depends(_viewed_job)]


@router.post("/airports/{code}/fits", status_code=202)
def start_fit(
    airport: EditedAirport,
    session: Db,
    caller: CurrentCaller,
    response: Response,
    body: FitRequest | None = None,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """Fit a model to the airport's records. The job's result is its model.json."""
    job = requests.request_fit(
        session, airport, body or FitRequest(), idempotency_key, visible=caller.airport_ids
    )
    return accepted(job, response)


@router.post("/airports/{code}/plans", status_code=202)
def start_plan(
    airport: EditedAirport,
    session: Db,
    response: Response,
    body: PlanRequest | None = None,
    idempotency_key: IdempotencyKey = None,
) -> Job:
    """Plan the airport. The job's result is what `keelplan plan --json` prints."""
    job = requests.request_plan(session, airport, body or PlanRequest(), idempotency_key)
    return accepted(job, response)


@router.get("/jobs")
def list_jobs(
    caller: CurrentCaller, session: Db, paging: Paging, kind: Kinds, status: Statuses
) -> Page[Job]:
    """The jobs of every airport that the caller may see, newest first."""
    jobs = service.list_jobs(
        session, caller.airport_ids, paging.window, kinds=kind, statuses=status
    )
    return paging.page(jobs, Job.of)


@router.get("/airports/{code}/jobs")
def list_airport_jobs(
    airport: ViewedAirport, session: Db, paging: Paging, kind: Kinds, status: Statuses
) -> Page[Job]:
    jobs = service.list_jobs(session, [airport.id], paging.window, kinds=kind, statuses=status)
    return paging.page(jobs, Job.of)


@router.get("/jobs/{job_id}")
def get_job(job: ViewedJob) -> Job:
    return Job.of(job)


@router.get("/jobs/{job_id}/events", response_class=EventStream)
def follow_job(job: ViewedJob, request: Request) -> EventStream:
    """Server-sent events, each holding the job: `progress` as it changes, then one `done`."""
    return job_event_response(request, job)


@router.get("/jobs/{job_id}/result", response_model=dict[str, Any])
def get_job_result(job: ViewedJob, session: Db, request: Request) -> Response:
    """Answers 409 unless the job has succeeded."""
    return packed_json(request, service.packed_result(session, job))


@router.get("/jobs/{job_id}/preview", response_model=dict[str, Any])
def get_job_preview(job: ViewedJob, session: Db, request: Request) -> Response:
    """The result so far: a plan's first year, then its runs as they end; at last, the result."""
    for name in (Document.PREVIEW, Document.RESULT):
        if data := read_document(session, job.id, name):
            return packed_json(request, data)
    raise NotFound.single("no_preview", f"Job {job.id} has nothing to show.")


@router.post("/jobs/{job_id}/cancel")
def cancel_job(job: ViewedJob, caller: CurrentCaller, session: Db) -> Job:
    """Answers 409 if the job has already succeeded or failed."""
    caller.require("editor", job.airport_id)
    service.cancel_job(session, job)
    return Job.of(job)
