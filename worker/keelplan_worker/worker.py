"""The worker process: Celery's thread pool, whose threads are the slots, and the sweep."""

import threading
from contextlib import closing

from celery.exceptions import WorkerShutdown
from celery.worker import state

from keelplan.service.jobs.broker import WORK_TASK, attach_broker, is_embedded
from keelplan.service.jobs.settings import JobSettings
from keelplan.service.jobs.sweep import Sweeper
from keelplan.service.logs import get_log
from keelplan.service.operations.service_process import run_service_process, touch_health_file
from keelplan.service.operations.supervisor import on_stop_signal
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store
from keelplan_worker.app import create_app, drop_delivered, poll_often
from keelplan_worker.slots import Slots

log = get_log(__name__)


def run_worker(settings: Settings, store: Store) -> None:
    timings = JobSettings.load()
    app, slots = create_app(settings, timings), Slots(store, timings)
    broker = attach_broker(store, settings)

    def work(job_id: int | None = None) -> None:
        """The job that rang is not always the most urgent, so the database decides."""
        slots.work()

    def after_sweep(waiting: int) -> None:
        touch_health_file()
        if wanted := min(waiting, slots.free):
            broker.wake_workers(times=wanted)
        elif is_embedded(settings):
            drop_delivered(settings)

    app.task(name=WORK_TASK)(work)
    if is_embedded(settings):
        settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        poll_often()
    sweeping = (slots.stopping, slots.held, after_sweep)
    threading.Thread(
        target=Sweeper(store, timings).keep_sweeping, args=sweeping, daemon=True
    ).start()
    worker = app.WorkController(
        pool="threads",
        concurrency=timings.worker_slots,
        ready_callback=lambda _consumer: log.info("worker ready", slots=timings.worker_slots),
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    on_stop_signal(lambda: _shut_down(slots))
    with closing(slots):
        worker.start()
    raise SystemExit(worker.exitcode)


def _shut_down(slots: Slots) -> None:
    """The slots hand their steps back, so Celery's wait for running tasks is short."""
    if not slots.stopping.is_set():
        slots.stopping.set()
        state.should_stop = 0
        raise WorkerShutdown(0)


if __name__ == "__main__":
    run_service_process("worker", run_worker)
