"""The scheduler process: Celery beat, reading its schedules from the database."""

import signal
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from celery.beat import Scheduler, Service

from keelplan.service.jobs.broker import attach_broker
from keelplan.service.jobs.outages import first_line, is_outage
from keelplan.service.jobs.settings import JobSettings
from keelplan.service.logs import get_log
from keelplan.service.operations.service_process import run_service_process, touch_health_file
from keelplan.service.schedules.firing import fire_due
from keelplan.service.schedules.mail import send_due_mail
from keelplan.service.schedules.retention import prune
from keelplan.service.schedules.settings import ScheduleSettings
from keelplan.service.settings import Settings
from keelplan.service.store.columns import now
from keelplan.service.store.database import Store
from keelplan_worker.app import create_app

log = get_log(__name__)

PRUNE_SECONDS = 3600


class DatabaseScheduler(Scheduler):  # type: ignore[misc]
    """It stores each firing's job itself, since a message might be lost or delivered twice."""

    def __init__(self, store: Store, site: str | None, **options: Any) -> None:
        super().__init__(**options)
        self._store = store
        self._site = site
        self._settings = ScheduleSettings.load()
        self._prune_at = time.monotonic()

    def tick(self) -> float:
        """Returns the seconds until the next."""
        store, settings = self._store, self._settings
        quiet = timedelta(seconds=settings.records_quiet_seconds)
        if _survive(lambda: fire_due(store, now(), quiet)):
            touch_health_file()
            _survive(lambda: send_due_mail(store, settings, now(), self._site))
            _survive(self._prune_if_due)
        return settings.scheduler_tick_seconds

    def _prune_if_due(self) -> None:
        if self._settings.keep_days and time.monotonic() >= self._prune_at:
            self._prune_at = time.monotonic() + PRUNE_SECONDS
            prune(self._store, now() - timedelta(days=self._settings.keep_days))


def _survive(action: Callable[[], None]) -> bool:
    try:
        action()
    except Exception as error:
        if is_outage(error):
            log.warning("waiting for the database", cause=first_line(error))
        else:
            log.exception("the scheduler met an error, and goes on")
        return False
    return True


def run_scheduler(settings: Settings, store: Store) -> None:
    attach_broker(store, settings)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    beat = Service(
        create_app(settings, JobSettings.load()),
        scheduler_cls=lambda **options: DatabaseScheduler(store, settings.public_url, **options),
    )
    log.info("scheduler ready")
    beat.start()


if __name__ == "__main__":
    run_service_process("scheduler", run_scheduler)
