"""A job's progress as server-sent events.

Each event holds the job's whole state, so a client that reconnects needs only the latest.
"""

import time
from collections.abc import AsyncIterator

import anyio
from fastapi import Request
from fastapi.responses import StreamingResponse
from sqlalchemy.exc import SQLAlchemyError
from starlette.concurrency import run_in_threadpool

from keelplan.service.accounts.gate import identify
from keelplan.service.jobs.schemas import Job
from keelplan.service.jobs.tables import JobRow

POLL_SECONDS = 0.25
IDLE_POLL_SECONDS = 1.0
KEEP_ALIVE_SECONDS = 5.0
RECONNECT_MILLISECONDS = 1000


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


def job_event_response(request: Request, job: JobRow) -> EventStream:
    """The stream of a job that the caller has been found to be allowed to see."""
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return EventStream(_events(request, job.id, job.airport_id), headers=headers)


async def _events(request: Request, job_id: int, airport_id: int) -> AsyncIterator[str]:
    yield f"retry: {RECONNECT_MILLISECONDS}\n\n"
    last_id = request.headers.get("last-event-id")
    changed = checked = time.monotonic()
    while not getattr(request.app.state, "stopping", False):
        try:
            job = await run_in_threadpool(_read, request, job_id)
            if time.monotonic() - checked > KEEP_ALIVE_SECONDS:
                if not await run_in_threadpool(_still_allowed, request, airport_id):
                    return
                checked = time.monotonic()
                yield ": alive\n\n"
        except SQLAlchemyError:
            yield ": waiting for the database\n\n"
            await anyio.sleep(IDLE_POLL_SECONDS)
            continue
        if job is None:
            return
        if job.finished or str(job.revision) != last_id:
            last_id, changed = str(job.revision), time.monotonic()
            name = "done" if job.finished else "progress"
            yield f"id: {last_id}\nevent: {name}\ndata: {Job.of(job).model_dump_json()}\n\n"
        if job.finished:
            return
        idle = time.monotonic() - changed > KEEP_ALIVE_SECONDS
        await anyio.sleep(IDLE_POLL_SECONDS if idle else POLL_SECONDS)


def _read(request: Request, job_id: int) -> JobRow | None:
    with request.app.state.store.session() as session:
        job: JobRow | None = session.get(JobRow, job_id)
        return job


def _still_allowed(request: Request, airport_id: int) -> bool:
    caller = identify(request)
    return caller is not None and caller.may("viewer", airport_id)
