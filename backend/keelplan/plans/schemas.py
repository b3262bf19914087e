"""Stored plans in requests and responses."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import BaseModel, Field

from keelplan.airports.fields import PastDate
from keelplan.airports.tables import AirportRow
from keelplan.api.bodies import KEPT, Body, Name, NotBoolean
from keelplan.plans.service import is_outdated
from keelplan.plans.tables import PlanRow


class StoredPlan(BaseModel):
    """A plan's headline figures. The whole plan is at its `/result`."""

    id: int
    job_id: int
    name: str
    scenario_id: int | None
    scenario_name: str
    model_id: int | None
    model_name: str
    status: str
    method: str
    seed: int
    runs: int
    start_year: int
    years: int
    first_year_cost: float
    expected_cost: float
    mean_cost: float | None
    standard_error: float | None
    breach_rate: float | None
    simulated_data: bool
    assumed_costs: bool
    outdated: bool = Field(description="The airport's records have changed since.")
    adopted: bool
    adopted_by: str | None
    adopted_at: datetime | None
    created_by: str
    created_at: datetime

    @classmethod
    def of(cls, plan: PlanRow, airport: AirportRow) -> Self:
        copied = {name: getattr(plan, name) for name in cls.model_fields if name != "outdated"}
        return cls(**copied, outdated=is_outdated(plan, airport))


class PlanEdit(Body):
    name: Name = KEPT
    adopted: bool = KEPT


class WorkDoneIn(Body):
    date: PastDate | None = Field(default=None, description="Absent: today.")
    facility_ids: list[Name] | None = Field(default=None, description="Absent: all with work.")
    costs: dict[Name, Annotated[float, Field(ge=0, le=1e15), NotBoolean]] = Field(
        default={}, description="What was really paid, by facility. No estimate is recorded."
    )
