"""Finds the steps whose worker is gone, and the jobs that have lost their steps."""

import threading
import time
from collections.abc import Callable, Collection

from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session

from keelplan.service.jobs.claims import Claim, record_death
from keelplan.service.jobs.lifecycle import lock_job, start_over
from keelplan.service.jobs.outages import first_line, is_outage
from keelplan.service.jobs.settings import JobSettings
from keelplan.service.jobs.tables import UNFINISHED, JobRow, StepRow
from keelplan.service.logs import get_log
from keelplan.service.store.database import Store

log = get_log(__name__)


class Sweeper:
    """A step is lost when this sweeper has itself watched its heartbeat stand still for long.

    No two clocks are compared, and time in which the database was away does not count.
    """

    def __init__(
        self, store: Store, settings: JobSettings, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._store = store
        self._settings = settings
        self._clock = clock
        self._still_since: dict[tuple[Claim, int], float] = {}

    def keep_sweeping(
        self,
        stopping: threading.Event,
        own: Collection[Claim] = (),
        after: Callable[[int], None] = lambda waiting: None,
    ) -> None:
        away = False
        while not stopping.is_set():
            try:
                after(self.sweep(own))
                away = False
            except Exception as error:
                if not is_outage(error):
                    log.exception("the sweep failed")
                elif not away:
                    log.warning("waiting for the database", cause=first_line(error))
                away = True
            stopping.wait(self._settings.sweep_seconds)

    def sweep(self, own: Collection[Claim] = ()) -> int:
        """Returns how many steps wait for a worker. `own` are claims known to be alive."""
        earlier, self._still_since = self._still_since, {}
        with self._store.session() as session:
            heartbeats, stepless = _heartbeats(session), _stepless_jobs(session)
        moment = self._clock()
        watched = {beat: earlier.get(beat, moment) for beat in heartbeats if beat[0] not in own}
        for (claim, _), since in watched.items():
            if moment - since >= self._settings.lost_after_seconds:
                log.warning("a step's worker is lost", job_id=claim.job_id)
                with self._store.transaction() as session:
                    record_death(session, claim, self._settings.max_attempts)
        self._still_since = watched
        with self._store.transaction() as session:
            for job_id in stepless:
                if (job := lock_job(session, job_id)) and job_id in _stepless_jobs(session):
                    start_over(session, job)
            return session.scalar(select(func.count()).where(StepRow.status == "queued")) or 0


def _heartbeats(session: Session) -> list[tuple[Claim, int]]:
    query = select(StepRow.job_id, StepRow.id, StepRow.token, StepRow.beats)
    rows = session.execute(query.filter_by(status="running"))
    return [(Claim(job_id, step_id, token or ""), beats) for job_id, step_id, token, beats in rows]


def _stepless_jobs(session: Session) -> list[int]:
    """Such as those that were unfinished when a backup, since restored, was made."""
    has_steps = exists().where(StepRow.job_id == JobRow.id)
    query = select(JobRow.id).where(JobRow.status.in_(UNFINISHED), ~has_steps)
    return list(session.scalars(query.order_by(JobRow.id)))
