"""What may be asked of a fit or a plan. Every field is optional."""

from dataclasses import fields
from typing import Annotated, Any, Literal

from pydantic import Field

from keelplan.api.bodies import Body, Name, NotBoolean, OptionalName
from keelplan.deterioration.model import FitMethod
from keelplan.planning.options import MAX_SEED, Method, Options

MAX_RUNS = 10_000
Reference = Annotated[int, Field(strict=True, ge=1)] | Name | dict[str, Any] | None
Runs = Annotated[int, Field(ge=0, le=MAX_RUNS), NotBoolean]
Seed = Annotated[int, Field(ge=0, le=MAX_SEED), NotBoolean]
Columns = Annotated[list[Name], Field(max_length=50)] | None
Prior = Annotated[
    Literal["published", "pooled", "none"] | None,
    Field(description="`pooled`: over the other airports. Absent: published; none for midpoint."),
]

_DEFAULT = Options()
_REFERENCE = "A stored one's id or name, or a whole document. Absent: the airport's default."


class FitOptions(Body):
    method: FitMethod = "interval"
    prior: Prior = None
    covariates: Columns = Field(default=None, description="Those to try. Absent: all.")
    shape_covariates: Columns = Field(default=None, description="Absent: as `covariates`.")
    search: bool = Field(default=True, description="Let the BIC choose among them.")


class FitRequest(FitOptions):
    name: OptionalName = Field(default=None, description="For the stored model.")
    scenario: Reference = Field(default=None, description=f"For states and actions. {_REFERENCE}")


class ModelChoice(Body):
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
