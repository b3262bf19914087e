"""Routes that list, follow and cancel jobs."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, FastAPI, Query, Request, Response

from keelplan.service.airports.access import ViewedAirport
from keelplan.service.api.bodies import Name
from keelplan.service.api.dependencies import CurrentCaller, Db, RowId
from keelplan.service.api.paging import Page, Paging
from keelplan.service.jobs import service
from keelplan.service.jobs.answers import packed_json
from keelplan.service.jobs.broker import attach_broker
from keelplan.service.jobs.documents import Document, read_document
from keelplan.service.jobs.events import EventStream, job_event_response
from keelplan.service.jobs.schemas import Job
from keelplan.service.jobs.tables import JobRow, JobStatus
from keelplan.service.refusals import NotFound

router = APIRouter(tags=["jobs"])

Kinds = Annotated[list[Name], Query(default_factory=list, max_length=20)]
Statuses = Annotated[list[JobStatus], Query(default_factory=list, max_length=20)]


def install(app: FastAPI) -> None:
    app.state.broker = attach_broker(app.state.store, app.state.settings)


def _viewed_job(job_id: RowId, caller: CurrentCaller, session: Db) -> JobRow:
    job = service.get_job(session, job_id)
    caller.require("viewer", job.airport_id)
    return job


ViewedJob = Annotated[JobRow, Depends(_viewed_job)]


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
