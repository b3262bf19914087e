"""A worker's slots. Each takes steps from the database and watches over the process that runs them.

The watching is done here, outside that process, so that heartbeats, cancelling and time limits
work whatever the solver is doing.
"""

import threading
import time
from collections.abc import Callable

import structlog
from sqlalchemy.exc import SQLAlchemyError

from keelplan.notices import Notice
from keelplan.service.jobs import claims
from keelplan.service.jobs.claims import Claim
from keelplan.service.jobs.outages import first_line
from keelplan.service.jobs.settings import JobSettings
from keelplan.service.logs import get_log
from keelplan.service.store.database import Store
from keelplan_worker.runner_process import Died, Finished, Progress, RunnerProcess

log = get_log(__name__)

WAKE_SECONDS = 0.25
MOST_IDLE_BYTES = 2**30


class Slots:
    def __init__(self, store: Store, settings: JobSettings) -> None:
        self._store = store
        self._settings = settings
        self._idle: list[RunnerProcess] = []
        self._lock = threading.Lock()
        self.held: set[Claim] = set()
        self.stopping = threading.Event()

    @property
    def free(self) -> int:
        return self._settings.worker_slots - len(self.held)

    def work(self) -> None:
        """Run steps until none is waiting. The pool has as many threads as there are slots."""
        while not self.stopping.is_set() and (claim := self._claim()):
            self.held.add(claim)
            try:
                with structlog.contextvars.bound_contextvars(job_id=claim.job_id):
                    self._run(claim)
            finally:
                self.held.discard(claim)

    def close(self) -> None:
        self.stopping.set()
        with self._lock:
            while self._idle:
                self._idle.pop().kill()

    def _claim(self) -> Claim | None:
        try:
            return claims.claim_next(self._store)
        except SQLAlchemyError as error:
            log.warning("cannot claim a step", cause=first_line(error))
            return None

    def _run(self, claim: Claim) -> None:
        runner = self._runner()
        finished = False
        try:
            runner.start(claim)
            finished = self._watch(runner, claim)
        finally:
            if finished and runner.memory_bytes < MOST_IDLE_BYTES:
                with self._lock:
                    self._idle.append(runner)
            else:
                runner.kill()

    def _runner(self) -> RunnerProcess:
        """The one last used, whose imports and caches are warm."""
        with self._lock:
            while self._idle:
                if (runner := self._idle.pop()).alive:
                    return runner
                runner.kill()
        return RunnerProcess()

    def _watch(self, runner: RunnerProcess, claim: Claim) -> bool:
        """Returns whether the runner saw the step to its end."""
        settings = self._settings
        started = beaten = reported = time.monotonic()
        unsaid: Progress | None = None
        while True:
            news = runner.news(min(WAKE_SECONDS, settings.heartbeat_seconds))
            moment = time.monotonic()
            if isinstance(news, Finished):
                return True
            overdue = moment - started > settings.step_time_limit_seconds
            if self.stopping.is_set() or overdue or isinstance(news, Died):
                runner.kill()
                self._account_for(claim, news if isinstance(news, Died) else None)
                return False
            unsaid = news or unsaid
            if unsaid and moment - reported >= WAKE_SECONDS:
                self._write(claims.report, claim, unsaid.fraction, unsaid.message)
                unsaid, reported = None, time.monotonic()
            if moment - beaten >= settings.heartbeat_seconds:
                if self._write(claims.beat, claim) is False:
                    if isinstance(runner.news(WAKE_SECONDS), Finished):
                        return True  # It was this step that ended the job.
                    log.info("step stopped: its job has ended, or it was given to another worker")
                    return False
                beaten = time.monotonic()

    def _account_for(self, claim: Claim, death: Died | None) -> None:
        if self.stopping.is_set():
            self._write(claims.release, claim)
        elif death:
            log.warning("a step's process died", exit_code=death.exit_code)
            self._write(claims.record_death, claim, self._settings.max_attempts)
        else:
            message = (
                f"A step of this job ran past its limit of "
                f"{self._settings.step_time_limit_seconds:g} seconds. Allow a larger gap or a "
                "shorter horizon, or have KEELPLAN_STEP_TIME_LIMIT_SECONDS raised."
            )
            log.warning("step ran past its time limit")
            self._write(claims.fail, claim, Notice("time_limit", message))

    def _write(self, record: Callable[..., object], *arguments: object) -> object:
        """None if the database is away. The step runs on, or a sweep picks it up later."""
        try:
            with self._store.transaction() as session:
                return record(session, *arguments)
        except SQLAlchemyError:
            return None
