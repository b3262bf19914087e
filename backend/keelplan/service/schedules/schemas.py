"""Schedules and their firings in requests and responses."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, Field

from keelplan.service.api.bodies import KEPT, BlankIsNone, Id, Name, RecordBody, Shown, from_row
from keelplan.service.jobs.schemas import Runs, Seed
from keelplan.service.jobs.tables import JobStatus
from keelplan.service.schedules.cron import checked_cron, checked_time_zone
from keelplan.service.schedules.settings import ADDRESS_PATTERN
from keelplan.service.schedules.tables import FiringRow, MailStatus, Outcome, Trigger

Cron = Annotated[Name, AfterValidator(checked_cron), Field(examples=["0 6 * * MON"])]
TimeZone = Annotated[Name, AfterValidator(checked_time_zone), Field(examples=["America/Chicago"])]
Address = Annotated[str, Field(max_length=254, pattern=ADDRESS_PATTERN)]


class ScheduleIn(RecordBody):
    read_only = ("id", "next_fire_at")

    name: Name = KEPT
    trigger: Trigger = "cron"
    cron: Annotated[Cron | None, BlankIsNone] = None
    time_zone: TimeZone = "UTC"
    enabled: bool = True
    scenario_id: Annotated[Id | None, BlankIsNone] = Field(
        default=None, description="Absent: the airport's default at the time."
    )
    runs: Runs = 100
    seed: Seed = 0
    recipients: list[Address] = Field(default=[], max_length=20)


class ScheduleOut(Shown):
    name: str
    trigger: Trigger
    cron: str | None
    time_zone: str
    enabled: bool
    scenario_id: int | None
    runs: int
    seed: int
    recipients: list[str]
    next_fire_at: datetime | None


class Firing(BaseModel):
    id: int
    due_at: datetime
    fired_at: datetime
    outcome: Outcome
    note: str | None = Field(description="Why it was skipped or refused.")
    job_id: int | None
    job_status: JobStatus | None
    plan_id: int | None
    baseline_plan_id: int | None = Field(description="The plan to compare it with.")
    mail_status: MailStatus
    mail_error: str | None

    @classmethod
    def of(cls, firing: FiringRow) -> Self:
        job = firing.job
        plan_id = job and job.outcome.get("plan_id")
        return from_row(cls, firing, job_status=job and job.status, plan_id=plan_id)
