"""The newest job of a kind, beside the newest answer of that kind."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

from pydantic import TypeAdapter
from sqlalchemy.orm import Session

from keelplan.service.airports.tables import AirportRow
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
