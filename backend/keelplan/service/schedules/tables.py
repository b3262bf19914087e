"""Schedules, and a row for each time that one fired."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import BigInteger, ForeignKey, Index, Text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from keelplan.service.airports.tables import OfAirport
from keelplan.service.jobs.tables import JobRow
from keelplan.service.store.base import Base, Versioned
from keelplan.service.store.change_log import Logged
from keelplan.service.store.columns import now

Trigger = Literal["cron", "new_records"]
Outcome = Literal["started", "skipped", "refused"]
MailStatus = Literal["none", "pending", "sent", "failed"]


class ScheduleRow(Base, OfAirport, Versioned, Logged):
    __tablename__ = "schedules"
    __table_args__ = (Index(None, "airport_id", "id"),)
    log_kind = "schedule"
    log_ignores = frozenset({"next_fire_at", "seen_revision"})

    name: Mapped[str]
    trigger: Mapped[Trigger] = mapped_column(Text)
    cron: Mapped[str | None]
    time_zone: Mapped[str]
    enabled: Mapped[bool]
    scenario_id: Mapped[int | None]
    """None for the default. No foreign key: a deleted scenario is reported, and not replaced."""
    runs: Mapped[int]
    seed: Mapped[int] = mapped_column(BigInteger)
    recipients: Mapped[list[Any]]
    next_fire_at: Mapped[datetime | None]
    seen_revision: Mapped[int]
    """The airport's revision when it last fired, or was set up."""

    @property
    def log_label(self) -> str:
        return self.name


class FiringRow(Base):
    __tablename__ = "firings"
    __table_args__ = (Index(None, "schedule_id", "id"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    schedule_id: Mapped[int] = mapped_column(ForeignKey("schedules.id", ondelete="CASCADE"))
    due_at: Mapped[datetime]
    fired_at: Mapped[datetime] = mapped_column(default=now)
    outcome: Mapped[Outcome] = mapped_column(Text)
    note: Mapped[str | None]
    """Why it was skipped or refused."""
    fingerprint: Mapped[str | None]
    """A digest of all that its plan depends on."""
    job_id: Mapped[int | None] = mapped_column(
        ForeignKey("jobs.id", ondelete="SET NULL"), index=True
    )
    baseline_plan_id: Mapped[int | None] = mapped_column(
        ForeignKey("plans.id", ondelete="SET NULL"), index=True
    )
    """The airport's adopted plan at the time or, with none, its newest."""
    mail_status: Mapped[MailStatus] = mapped_column(Text, default="none", index=True)
    mail_attempts: Mapped[int] = mapped_column(default=0)
    mail_after: Mapped[datetime] = mapped_column(default=now)
    mail_error: Mapped[str | None]

    job: Mapped[JobRow | None] = relationship(lazy="selectin")
