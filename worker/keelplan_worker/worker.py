"""The worker process: Celery's thread pool, whose threads are the slots, and the sweep."""

import threading
from contextlib import closing

from celery.exceptions import WorkerShutdown
from celery.worker import state

from keelplan.jobs.doorbell import WORK_TASK, attach_doorbell, is_embedded
from keelplan.jobs.settings import JobSettings
from keelplan.jobs.sweep import Sweeper
from keelplan.logs import get_log
from keelplan.operations.pulse import pulse
from keelplan.operations.service_process import run_service_process
from keelplan.operations.supervisor import on_stop_signal
from keelplan.settings import Settings
from keelplan.store.database import Store
from keelplan_worker import embedded_queue
from keelplan_worker.app import create_app
from keelplan_worker.slots import Slots

log = get_log(__name__)


def run_worker(settings: Settings, store: Store) -> None:
    timings = JobSettings.load()
    app, slots = create_app(settings, timings), Slots(store, timings)
    doorbell = attach_doorbell(store, settings)

    def work(job_id: int | None = None) -> None:
        """The job that rang is not always the most urgent, so the database decides."""
        slots.work()

    def after_sweep(waiting: int) -> None:
        pulse()
        if rings := min(waiting, slots.free):
            doorbell.ring(times=rings)
        elif is_embedded(settings):
            embedded_queue.drop_delivered(settings)

    app.task(name=WORK_TASK)(work)
    if is_embedded(settings):
        settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        embedded_queue.poll_often()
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
