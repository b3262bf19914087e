"""What may be asked of a fit or a plan, every field being optional; and a job as it is shown."""

from dataclasses import fields
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, Field, model_validator

from keelplan.api.bodies import Body, Name, NotBoolean, OptionalName
from keelplan.deterioration.model import FitMethod
from keelplan.jobs.tables import JobRow, JobStatus
from keelplan.notices import Notice
from keelplan.planning.options import MAX_SEED, Method, Options

MAX_RUNS = 10_000
Reference = Annotated[int, Field(strict=True, ge=1)] | Name | dict[str, Any] | None
Runs = Annotated[int, Field(ge=0, le=MAX_RUNS), NotBoolean]
Seed = Annotated[int, Field(ge=0, le=MAX_SEED), NotBoolean]
Columns = Annotated[list[Name], Field(max_length=50)] | None
Prior = Annotated[
    Literal["published", "pooled", "none"] | None,
    Field(
        description="`pooled`: over the other airports that you may see. "
        "Absent: published; none for midpoint."
    ),
]

_DEFAULT = Options()
_REFERENCE = "A stored one's id or name, or a whole document. Absent: the airport's default."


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


class FitRequest(FitOptions):
    """A plan's `runs` and `seed` are ignored: a fit draws nothing at random."""

    read_only = ("runs", "seed")

    name: OptionalName = Field(default=None, description="For the stored model.")
    scenario: Reference = Field(default=None, description=f"For states and actions. {_REFERENCE}")


class ModelChoice(JobRequest):
    scenario: Reference = Field(default=None, description=_REFERENCE)
    model: Reference = Field(
        default=None,
        description=f"{_REFERENCE} That is fitted first if it is missing, or older than a record.",
    )
    fit_method: FitMethod | None = Field(default=None, description="If a model is to be fitted.")
    refit: bool = Field(default=False, description="Fit even if the default model would do.")


class SolveRequest(ModelChoice):
    seed: Seed = _DEFAULT.seed
    gap: Annotated[float, Field(ge=0, lt=1), NotBoolean] = _DEFAULT.gap
    method: Method = _DEFAULT.method
    time_limit_seconds: Annotated[float, Field(gt=0, le=86_400), NotBoolean] = Field(
        default=_DEFAULT.time_limit_seconds, description="For each solve."
    )

    def planner_options(self) -> dict[str, Any]:
        return self.model_dump(include={field.name for field in fields(Options)})


class PlanRequest(SolveRequest):
    name: OptionalName = Field(default=None, description="For the stored plan.")
    runs: Runs = Field(
        default=_DEFAULT.runs,
        description=f"With `precision`, the most to simulate; then {MAX_RUNS:,} if absent.",
    )
    precision: Annotated[float, Field(gt=0, lt=1)] | None = Field(
        default=None,
        description="Stop once the mean cost is known to this share of itself: 0.01 for 1%.",
    )
    fit_uncertainty: bool = _DEFAULT.fit_uncertainty
    compare: bool = _DEFAULT.compare

    def planner_options(self) -> dict[str, Any]:
        open_ended = self.precision is not None and "runs" not in self.model_fields_set
        return super().planner_options() | ({"runs": MAX_RUNS} if open_ended else {})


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
