"""Recording a step's end. Nothing is written under a claim that has lapsed, so it counts once."""

from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session

from keelplan.planning.simulation import packing
from keelplan.service.jobs.broker import wake_after_commit
from keelplan.service.jobs.claims import Claim, lock_claim
from keelplan.service.jobs.documents import Document, pack, write_document
from keelplan.service.jobs.kind import Done, Json, Split
from keelplan.service.jobs.lifecycle import end_job, lock_job
from keelplan.service.jobs.tables import JobRow, StepRow

MOST_WAKE_UPS = 16


def record_done(session: Session, claim: Claim, done: Done) -> None:
    result = pack(done.result)
    # The job is locked last, so that heartbeats go on through a long `store`.
    outcome = done.store(session) if done.store else None
    if not (held := lock_claim(session, claim)):
        session.rollback()
        return
    job, _ = held
    job.outcome, job.progress = dict(outcome or {}), 1.0
    write_document(session, job.id, Document.RESULT, result)
    end_job(session, job, "succeeded", "Done")


def record_split(session: Session, claim: Claim, split: Split) -> None:
    state, chunks = packing.pack(split.state), [packing.pack(chunk) for chunk in split.chunks]
    if not (held := lock_claim(session, claim)):
        return
    job, step = held
    step.status, step.output = "done", state
    job.progress, job.message = max(job.progress, split.progress[0]), split.message
    weight = max(split.progress[1] - job.progress, 0.0) / max(len(split.chunks), 1)
    session.add_all(
        StepRow(job_id=job.id, number=n, is_chunk=True, weight=weight, chunk=chunk)
        for n, chunk in enumerate(chunks, step.number + 1)
    )
    _lead_on_if_all_done(session, job)
    wake_after_commit(session, job.id, min(len(split.chunks), MOST_WAKE_UPS))


def record_chunk(session: Session, claim: Claim, output: object) -> bool:
    """Returns whether other chunks of the job are still to end."""
    data = packing.pack(output)
    if not (held := lock_claim(session, claim)):
        return False
    job, step = held
    step.status, step.output = "done", data
    job.progress = min(job.progress + step.weight, 1.0)
    return not _lead_on_if_all_done(session, job)


def record_preview(session: Session, job_id: int, preview: Json, chunks: int) -> None:
    """Publish a preview made of so many chunks, unless a fuller one got there first."""
    data = pack(preview)
    if (job := lock_job(session, job_id)) and chunks >= job.previewed_chunks:
        write_document(session, job.id, Document.PREVIEW, data)
        job.previewed_chunks = chunks
        job.preview_revision += 1


def _lead_on_if_all_done(session: Session, job: JobRow) -> bool:
    of_job = StepRow.job_id == job.id
    if session.scalar(select(exists().where(of_job, StepRow.status != "done"))):
        return False
    last = session.scalar(select(func.max(StepRow.number)).where(of_job)) or 0
    session.add(StepRow(job_id=job.id, number=last + 1))
    return True
