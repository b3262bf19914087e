"""How a worker takes a step, keeps it, and gives it back."""

import secrets
from dataclasses import dataclass

from sqlalchemy import ColumnElement, exists, select, update
from sqlalchemy.orm import Session

from keelplan.notices import Notice
from keelplan.service.jobs.broker import wake_after_commit
from keelplan.service.jobs.lifecycle import fail_job, lock_job
from keelplan.service.jobs.tables import UNFINISHED, JobRow, StepRow
from keelplan.service.store.columns import now
from keelplan.service.store.database import Store


@dataclass(frozen=True, slots=True)
class Claim:
    job_id: int
    step_id: int
    token: str

    @property
    def is_last(self) -> ColumnElement[bool]:
        """True of the step while this claim is on it, and after it has ended under this claim."""
        return (StepRow.id == self.step_id) & (StepRow.token == self.token)

    @property
    def stands(self) -> ColumnElement[bool]:
        return self.is_last & (StepRow.status == "running")


def claim_next(store: Store) -> Claim | None:
    """Lead steps go first and then jobs take turns, so a long plan never holds up a short one."""
    waiting = select(StepRow.job_id, StepRow.id).join(JobRow).where(StepRow.status == "queued")
    waiting = waiting.where(JobRow.status.in_(UNFINISHED))
    first = waiting.order_by(StepRow.is_chunk, StepRow.number, StepRow.id).limit(1)
    while True:
        with store.transaction() as session:
            found = session.execute(first).first()
            if found is None:
                return None
            claim = Claim(found.job_id, found.id, secrets.token_hex(8))
            if _take(session, claim):
                return claim


def _take(session: Session, claim: Claim) -> bool:
    job = lock_job(session, claim.job_id)
    take = update(StepRow).filter_by(id=claim.step_id, status="queued")
    take = take.values(status="running", token=claim.token).returning(StepRow.id)
    if job is None or session.scalar(take) is None:
        return False
    if job.status == "queued":
        job.status, job.message, job.started_at = "running", "Working", job.started_at or now()
    return True


def lock_claim(session: Session, claim: Claim) -> tuple[JobRow, StepRow] | None:
    """The locked job and its step, or None if the claim has lapsed."""
    job = lock_job(session, claim.job_id)
    step = job and session.scalar(select(StepRow).where(claim.stands))
    return (job, step) if job and step else None


def beat(session: Session, claim: Claim) -> bool:
    """Show that the worker lives. False if it should stop: cancelled, or taken for lost.

    A step that has ended is not stopped: its process goes on to wake workers and to make a preview.
    """
    statement = update(StepRow).where(claim.is_last).values(beats=StepRow.beats + 1)
    return session.scalar(statement.returning(StepRow.id)) is not None


def report(session: Session, claim: Claim, fraction: float | None, message: str) -> None:
    if held := lock_claim(session, claim):
        job, _ = held
        job.message = message
        job.progress = max(job.progress, min(fraction or 0.0, 1.0))


def fail(session: Session, claim: Claim, *notices: Notice) -> None:
    if held := lock_claim(session, claim):
        fail_job(session, held[0], notices)


def release(session: Session, claim: Claim) -> None:
    """Give a step back through no fault of its own."""
    if held := lock_claim(session, claim):
        _requeue(session, *held)


def record_death(session: Session, claim: Claim, max_attempts: int) -> None:
    """Queue again a step whose process died, unless that keeps happening."""
    if not (held := lock_claim(session, claim)):
        return
    job, step = held
    step.deaths += 1
    if step.deaths < max_attempts:
        _requeue(session, job, step)
        return
    message = (
        f"The process that ran this job died {step.deaths} times, most likely for lack of memory. "
        "Give the worker more memory or fewer slots, or ask for a shorter horizon."
    )
    fail_job(session, job, [Notice("worker_lost", message)])


def _requeue(session: Session, job: JobRow, step: StepRow) -> None:
    step.status, step.token = "queued", None
    others = exists().where(StepRow.job_id == job.id, StepRow.status == "running")
    if not session.scalar(select(others)):
        job.status, job.message = "queued", "Interrupted, and waiting for a worker to resume it"
    wake_after_commit(session, job.id)
