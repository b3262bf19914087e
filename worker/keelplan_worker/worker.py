"""The worker process: Celery's thread pool, whose threads are the slots, and the sweep."""

import threading
import warnings
from contextlib import closing

from celery import signals
from celery.exceptions import SecurityWarning

from keelplan.jobs.doorbell import WORK_TASK, attach_doorbell, is_embedded
from keelplan.jobs.settings import JobSettings
from keelplan.jobs.sweep import Sweeper
from keelplan.logs import get_log
from keelplan.operations.pulse import pulse
from keelplan.operations.service_process import run_service_process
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

    def ready(**_: object) -> None:
        log.info("worker ready", slots=timings.worker_slots)

    app.task(name=WORK_TASK, typing=False)(work)
    signals.worker_ready.connect(ready)
    signals.worker_shutting_down.connect(lambda **_: slots.stopping.set(), weak=False)
    if is_embedded(settings):
        settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        embedded_queue.poll_often()
    sweeper = Sweeper(store, timings)
    arguments = (slots.stopping, slots.held, after_sweep)
    threading.Thread(target=sweeper.keep_sweeping, args=arguments, daemon=True).start()
    # It warns of running as root because of pickled messages, and only JSON is accepted.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    with closing(slots):
        worker = app.Worker(
            pool="threads",
            concurrency=timings.worker_slots,
            quiet=True,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        worker.start()
    raise SystemExit(worker.exitcode)


if __name__ == "__main__":
    run_service_process("worker", run_worker)
