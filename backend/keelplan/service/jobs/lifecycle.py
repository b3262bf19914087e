"""The changes of a job's status. Each is made under `lock_job`, which orders them."""

from collections.abc import Iterable
from dataclasses import asdict

from sqlalchemy import delete, update
from sqlalchemy.orm import Session

from keelplan.notices import Notice
from keelplan.service.jobs.broker import wake_after_commit
from keelplan.service.jobs.documents import Document, delete_document
from keelplan.service.jobs.tables import UNFINISHED, JobRow, JobStatus, StepRow
from keelplan.service.store.columns import now

MAX_ERRORS = 200


def lock_job(session: Session, job_id: int) -> JobRow | None:
    """The job as it is now, held until the commit; None if it has ended or is gone."""
    bump = update(JobRow).where(JobRow.id == job_id, JobRow.status.in_(UNFINISHED))
    statement = bump.values(revision=JobRow.revision + 1).returning(JobRow.id)
    if session.connection().scalar(statement) is None:
        return None
    return session.get(JobRow, job_id, populate_existing=True)


def start_over(session: Session, job: JobRow) -> None:
    """Queue the job's first step, dropping whatever was done."""
    session.execute(delete(StepRow).filter_by(job_id=job.id))
    session.add(StepRow(job_id=job.id, number=0))
    job.status, job.progress, job.message = "queued", 0.0, "Waiting for a worker"
    wake_after_commit(session, job.id)


def end_job(session: Session, job: JobRow, status: JobStatus, message: str) -> None:
    """Its steps go, which is how the workers that hold them learn to stop."""
    job.status, job.message, job.finished_at = status, message, now()
    session.execute(delete(StepRow).filter_by(job_id=job.id))
    delete_document(session, job.id, Document.PREVIEW)


def fail_job(session: Session, job: JobRow, notices: Iterable[Notice]) -> None:
    job.errors = [asdict(notice) for notice in notices][:MAX_ERRORS]
    end_job(session, job, "failed", "Failed")
