"""Runs one claimed step through its kind, and records how it ended."""

import time
from collections.abc import Callable
from functools import cached_property
from types import ModuleType
from typing import Any, TypeVar

from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

import keelplan
from keelplan.notices import InputError, Notice
from keelplan.planning.simulation import packing
from keelplan.service.jobs import claims, steps
from keelplan.service.jobs.claims import Claim
from keelplan.service.jobs.documents import Document, read_document
from keelplan.service.jobs.kind import Done, Json, load_kind
from keelplan.service.jobs.lifecycle import start_over
from keelplan.service.jobs.outages import through_outages
from keelplan.service.jobs.tables import JobRow, StepRow
from keelplan.service.logs import get_log
from keelplan.service.store.database import Store

log = get_log(__name__)

Result = TypeVar("Result")
Report = Callable[[float | None, str], None]
PREVIEW_PAUSE_SECONDS = 0.5
PREVIEW_TIME_SHARE = 0.05
PREVIEWED_STEPS = 40
"""Later chunks would barely move the bands, and every slot would hold them all in memory."""


class JobEnded(Exception):
    """The job was cancelled, or finished by another, while this step was reading it."""


class Executor:
    """Lives as long as its process, and keeps a job's state at hand from one chunk to the next."""

    def __init__(self, store: Store, report: Report = lambda fraction, message: None) -> None:
        self.store = store
        self.report = report
        self._cached_job: int | None = None
        self._outputs: dict[int, Any] = {}
        self._next_preview = 0.0

    def execute(self, claim: Claim) -> None:
        try:
            through_outages(lambda: self._run(claim))
        except JobEnded:
            pass
        except InputError as error:
            log.info("job refused its input", codes=[notice.code for notice in error.notices[:5]])
            self.write("system", claims.fail, claim, *error.notices)
        except MemoryError:
            raise  # The process ends, and the step is tried again in a fresh one.
        except Exception:
            log.exception("job failed")
            message = f"Keelplan met an error of its own. The log has it under job {claim.job_id}."
            self.write("system", claims.fail, claim, Notice("internal_error", message))

    def outputs(self, job_id: int, *, of_chunks: bool) -> list[Any]:
        """Those of all the job's ended chunks, or of its last ended lead step alone."""
        ended = select(StepRow.id).filter_by(job_id=job_id, is_chunk=of_chunks, status="done")
        with self.store.session() as session:
            step_ids = session.scalars(ended.order_by(StepRow.number)).all()
            if self._cached_job != job_id:
                self._cached_job, self._outputs = job_id, {}
            wanted = step_ids if of_chunks else step_ids[-1:]
            return [self._output(session, step_id) for step_id in wanted]

    def _output(self, session: Session, step_id: int) -> Any:
        if step_id not in self._outputs:
            data = session.scalar(select(StepRow.output).filter_by(id=step_id))
            if data is None:
                raise JobEnded
            self._outputs[step_id] = packing.unpack(data, object)
        return self._outputs[step_id]

    def _run(self, claim: Claim) -> None:
        with self.store.session() as session:
            job = session.get(JobRow, claim.job_id)
            query = select(StepRow).options(undefer(StepRow.chunk))
            step = session.scalar(query.where(claim.stands))
        if job is None or step is None:
            return
        if job.keelplan_version != keelplan.__version__:
            self.write("system", _start_over_in_this_version, claim)
        elif step.chunk is None:
            self._lead(load_kind(job.kind), StoredTask(self, job), claim)
        else:
            self._chunk(load_kind(job.kind), StoredTask(self, job), claim, step)

    def _chunk(self, kind: ModuleType, task: "StoredTask", claim: Claim, step: StepRow) -> None:
        if task.state is None or step.chunk is None:
            raise JobEnded
        output = kind.run_chunk(task, packing.unpack(step.chunk, object))
        more_to_come = self.write("system", steps.record_chunk, claim, output)
        if more_to_come and step.number <= PREVIEWED_STEPS and hasattr(kind, "preview"):
            self._preview(kind, task)

    def _lead(self, kind: ModuleType, task: "StoredTask", claim: Claim) -> None:
        ending = kind.run(task)
        if isinstance(ending, Done):
            self.write(task.created_by, steps.record_done, claim, ending)
            log.info("job done")
        else:
            self.write("system", steps.record_split, claim, ending)

    def _preview(self, kind: ModuleType, task: "StoredTask") -> None:
        """Previews cost more as chunks pile up, so they are held to a share of the time."""
        started = time.monotonic()
        if started < self._next_preview or not task.outputs:
            return
        task.publish(kind.preview(task))
        pause = (time.monotonic() - started) / PREVIEW_TIME_SHARE
        self._next_preview = started + max(pause, PREVIEW_PAUSE_SECONDS)

    def write(self, actor: str, record: Callable[..., Result], *arguments: object) -> Result:
        def transaction() -> Result:
            with self.store.transaction(actor) as session:
                return record(session, *arguments)

        return through_outages(transaction)


class StoredTask:
    """A `Task` read from the database."""

    def __init__(self, executor: Executor, job: JobRow) -> None:
        self._executor = executor
        self.store = executor.store
        self.job_id = job.id
        self.kind = job.kind
        self.airport_id = job.airport_id
        self.created_by = job.created_by
        self.options: Json = job.options

    @cached_property
    def inputs(self) -> bytes:
        with self.store.session() as session:
            return read_document(session, self.job_id, Document.INPUTS) or b""

    @cached_property
    def state(self) -> Any:
        return next(iter(self._executor.outputs(self.job_id, of_chunks=False)), None)

    @cached_property
    def outputs(self) -> list[Any]:
        return self._executor.outputs(self.job_id, of_chunks=True)

    def report(self, fraction: float | None, message: str) -> None:
        self._executor.report(fraction, message)

    def publish(self, preview: Json) -> None:
        self._executor.write(
            "system", steps.record_preview, self.job_id, preview, len(self.outputs)
        )


def _start_over_in_this_version(session: Session, claim: Claim) -> None:
    """Another version's state may not fit this one's code, but the snapshot does."""
    if held := claims.lock_claim(session, claim):
        job, _ = held
        job.keelplan_version = keelplan.__version__
        start_over(session, job)
