"""What domains that start jobs share: a job's 202, its stored JSON, and the newest answer."""

import gzip
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Generic, TypeVar

from fastapi import Header, Request, Response
from pydantic import TypeAdapter
from sqlalchemy.orm import Session

from keelplan.service.airports.tables import AirportRow
from keelplan.service.api.problems import API_PREFIX
from keelplan.service.jobs.schemas import Job
from keelplan.service.jobs.service import job_result, latest_job, latest_success
from keelplan.service.jobs.tables import JobRow

Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class Answer(Generic[Result]):
    """An earlier result stays in sight while a later job runs, and if that job fails."""

    asked: JobRow | None = None
    answered: JobRow | None = None
    result: Result | None = None

    @property
    def running(self) -> bool:
        return self.asked is not None and not self.asked.finished


def latest_answer(
    session: Session, airport: AirportRow, kind: str, of: type[Result], plan_id: int | None = None
) -> Answer[Result]:
    asked = answered = latest_job(session, airport, kind, plan_id)
    if asked and asked.status != "succeeded":
        answered = latest_success(session, airport.id, kind, plan_id)
    if answered is None:
        return Answer(asked)
    return Answer(asked, answered, _result(session, answered, of))


def result_before(session: Session, job: JobRow, of: type[Result]) -> Result | None:
    """That of the last job of the same kind, about the same plan, that succeeded before `job`."""
    found = latest_success(session, job.airport_id, job.kind, job.plan_id, before=job.id)
    return _result(session, found, of) if found else None


def _result(session: Session, job: JobRow, of: type[Result]) -> Result:
    kind_of_result: type = of
    result: Result = _adapter(kind_of_result).validate_python(job_result(session, job))
    return result


@cache
def _adapter(of: type) -> TypeAdapter[Any]:
    return TypeAdapter(of)


IdempotencyKey = Annotated[
    str | None,
    Header(max_length=200, description="Repeating a request with the same key makes one job."),
]


def accepted(job: JobRow, response: Response) -> Job:
    """The body of a 202, whose `Location` is the job's address."""
    response.headers["Location"] = f"{API_PREFIX}/jobs/{job.id}"
    return Job.of(job)


def packed_json(request: Request, data: bytes) -> Response:
    """Send stored JSON without parsing it, and still compressed to a client that can take that."""
    headers = {"Vary": "Accept-Encoding"}
    if "gzip" in (part.strip() for part in request.headers.get("accept-encoding", "").split(",")):
        headers["Content-Encoding"] = "gzip"
    else:
        data = gzip.decompress(data)
    return Response(data, headers=headers, media_type="application/json")
