"""Jobs, their large documents, and the steps that workers claim."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import ForeignKey, Index, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from keelplan.service.airports.tables import AirportRow, OfAirport
from keelplan.service.store.base import TRANSIENT, Base
from keelplan.service.store.columns import now

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]
StepStatus = Literal["queued", "running", "done"]
UNFINISHED: tuple[JobStatus, ...] = ("queued", "running")


class JobRow(Base, OfAirport):
    __tablename__ = "jobs"
    __table_args__ = (
        Index(None, "airport_id", "id"),
        UniqueConstraint("airport_id", "created_by", "idempotency_key"),
    )

    kind: Mapped[str]
    options: Mapped[dict[str, Any]]
    """What was asked for, with the seed. The rest of the snapshot is the `inputs` document."""
    plan_id: Mapped[int | None] = mapped_column(index=True)
    """For a study, the stored plan that it is about."""
    keelplan_version: Mapped[str]
    status: Mapped[JobStatus] = mapped_column(Text, default="queued", index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    message: Mapped[str] = mapped_column(default="Waiting for a worker")
    errors: Mapped[list[Any]] = mapped_column(default=list)
    """The fields of each `Notice` that says why it failed."""
    outcome: Mapped[dict[str, Any]] = mapped_column(default=dict)
    """The ids of what it stored, such as `plan_id`."""
    revision: Mapped[int] = mapped_column(default=1)
    """Rises with every change: the id of its events."""
    preview_revision: Mapped[int] = mapped_column(default=0)
    previewed_chunks: Mapped[int] = mapped_column(default=0)
    created_by: Mapped[str]
    idempotency_key: Mapped[str | None]
    request_digest: Mapped[str | None]
    created_at: Mapped[datetime] = mapped_column(default=now)
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]

    airport: Mapped[AirportRow] = relationship(lazy="joined", innerjoin=True)

    @property
    def finished(self) -> bool:
        return self.status not in UNFINISHED


class JobDocumentRow(Base):
    __tablename__ = "job_documents"
    __table_args__ = (UniqueConstraint("job_id", "name"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"))
    name: Mapped[str]
    data: Mapped[bytes]


class StepRow(Base):
    """A piece of an unfinished job: one call of its kind's `run` (a lead step), or one chunk.

    Steps stay out of backups: a job that has lost its steps starts over from its snapshot.
    """

    __tablename__ = "job_steps"
    __table_args__ = (UniqueConstraint("job_id", "number"), TRANSIENT)

    id: Mapped[int] = mapped_column(primary_key=True)
    job_id: Mapped[int] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"))
    number: Mapped[int]
    is_chunk: Mapped[bool] = mapped_column(default=False)
    status: Mapped[StepStatus] = mapped_column(Text, default="queued", index=True)
    weight: Mapped[float] = mapped_column(default=0.0)
    """What its end adds to the job's progress."""
    token: Mapped[str | None]
    """New with each claim, so that a worker taken for lost can no longer write."""
    beats: Mapped[int] = mapped_column(default=0)
    deaths: Mapped[int] = mapped_column(default=0)
    chunk: Mapped[bytes | None] = mapped_column(deferred=True)
    output: Mapped[bytes | None] = mapped_column(deferred=True)
    """A lead step's state, or a chunk's output."""
