"""What requests for jobs share, every field being optional; and a job as it is shown."""

from dataclasses import fields
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, Field, model_validator

from keelplan.deterioration.model import FitMethod
from keelplan.notices import Notice
from keelplan.planning.options import DEFAULT_OPTIONS, MAX_SEED, Method, Options
from keelplan.service.api.bodies import Body, Name, NotBoolean, from_row
from keelplan.service.jobs.tables import JobRow, JobStatus

MAX_RUNS = 10_000
Reference = Annotated[int, Field(strict=True, ge=1)] | Name | dict[str, Any] | None
Runs = Annotated[int, Field(ge=0, le=MAX_RUNS), NotBoolean]
Seed = Annotated[int, Field(ge=0, le=MAX_SEED), NotBoolean]
Columns = Annotated[list[Name], Field(max_length=50)] | None
Prior = Annotated[
    Literal["published", "ordinary", "pooled", "none"] | None,
    Field(
        description="`ordinary`: assumed lives of ordinary pavement. `pooled`: over the other "
        "airports that you may see. Absent: ordinary under an airport preset; else published, or "
        "none for midpoint."
    ),
]

REFERENCE = "A stored one's id or name, or a whole document. Absent: the airport's default."


class JobRequest(Body):
    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {name: value for name, value in data.items() if value is not None}


class FitOptions(JobRequest):
    method: FitMethod = "interval"
    prior: Prior = None
    covariates: Columns = Field(default=None, description="Those to try. Absent: all.")
    shape_covariates: Columns = Field(default=None, description="Absent: as `covariates`.")
    search: bool = Field(default=True, description="Let the BIC choose among them.")


class ModelChoice(JobRequest):
    scenario: Reference = Field(default=None, description=REFERENCE)
    model: Reference = Field(
        default=None,
        description=f"{REFERENCE} That is fitted first if it is missing, or older than a record.",
    )
    fit_method: FitMethod | None = Field(default=None, description="If a model is to be fitted.")
    refit: bool = Field(default=False, description="Fit even if the default model would do.")


class SolveRequest(ModelChoice):
    seed: Seed = DEFAULT_OPTIONS.seed
    gap: Annotated[float, Field(ge=0, lt=1), NotBoolean] = DEFAULT_OPTIONS.gap
    method: Method = DEFAULT_OPTIONS.method
    time_limit_seconds: Annotated[float, Field(gt=0, le=86_400), NotBoolean] = Field(
        default=DEFAULT_OPTIONS.time_limit_seconds, description="For each solve."
    )

    def planner_options(self) -> dict[str, Any]:
        return self.model_dump(include={field.name for field in fields(Options)})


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
        return from_row(
            cls, job, airport=job.airport.code, version=job.keelplan_version, error=error
        )
