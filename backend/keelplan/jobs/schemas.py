"""A job as the API and the event stream show it."""

from datetime import datetime
from typing import Any, Self

from pydantic import BaseModel, Field

from keelplan.jobs.tables import JobRow, JobStatus
from keelplan.notices import Notice


class JobError(BaseModel):
    code: str
    message: str
    errors: list[Notice] = Field(description="Everything that is wrong; the first is given above.")


class Job(BaseModel):
    id: int
    airport: str
    kind: str
    status: JobStatus
    progress: float = Field(description="From 0 to 1.")
    message: str
    error: JobError | None
    plan_id: int | None = Field(description="For a study, the stored plan that it is about.")
    options: dict[str, Any]
    outcome: dict[str, Any] = Field(description="The ids of what it stored, such as `plan_id`.")
    preview_revision: int = Field(description="Rises with each new preview; 0 before the first.")
    version: str = Field(description="The version of Keelplan that runs it.")
    created_by: str
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None

    @classmethod
    def of(cls, job: JobRow) -> Self:
        notices = [Notice(**fields) for fields in job.errors]
        first = next(iter(notices), None)
        error = JobError(code=first.code, message=first.message, errors=notices) if first else None
        derived = {"airport": job.airport.code, "version": job.keelplan_version, "error": error}
        copied = {name: getattr(job, name) for name in cls.model_fields if name not in derived}
        return cls.model_validate(copied | derived)
