"""O'Hare's 1,000 runs on one worker and on two, on PostgreSQL and Redis, and a worker's loss."""

import tempfile
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
from sqlalchemy import func, select

from keelplan.service.airports.service import get_airport
from keelplan.service.jobs.broker import attach_broker
from keelplan.service.jobs.service import get_job, job_result
from keelplan.service.jobs.tables import StepRow
from keelplan.service.plans.requests import request_plan
from keelplan.service.plans.schemas import PlanRequest
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store
from tests.processes import Deployment, Process
from tests.servers import Redis, running_postgres

RUNS = 1000
_OHARE = Path(__file__).parents[1] / "tests" / "cases" / "ohare"
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Timing:
    first_year: float
    simulation: float
    whole: float
    result: Any


def run() -> None:
    with ExitStack() as stack:
        store, deployment = _start(stack)
        workers = [deployment.worker()]
        _plan(store, 25)  # A worker's first job pays for its imports.
        one = _plan(store, RUNS)
        workers.append(deployment.worker())
        _plan(store, 200)
        before = [_busy_seconds(worker) for worker in workers]
        two = _plan(store, RUNS)
        busy = [_busy_seconds(one) - start for one, start in zip(workers, before, strict=True)]
        memory = [
            _megabytes(psutil.Process(workers[0].pid)),
            *map(_megabytes, workers[0].descendants()),
        ]
        disturbed = _plan(store, RUNS, kill=workers[1])
    print(f"{'':24}{'first year':>12}{'simulation':>12}{'whole job':>12}  same result")
    for name, row in (("one worker", one), ("two workers", two), ("two, one killed", disturbed)):
        seconds = "".join(
            f"{value:11.1f}s" for value in (row.first_year, row.simulation, row.whole)
        )
        print(f"{name:24}{seconds}  {row.result == one.result}")
    print(f"Two workers simulate {one.simulation / two.simulation:.2f} times as fast as one.")
    print("They used {:.1f} and {:.1f} processor seconds.".format(*busy))
    print("A worker holds {} MB, and its slot {} MB.".format(*memory))


def _start(stack: ExitStack) -> tuple[Store, Deployment]:
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="keelplan-")))
    postgres = stack.enter_context(running_postgres())
    redis = Redis(folder)
    redis.start()
    stack.callback(redis.kill)
    settings = Settings(home=folder, database_url=postgres.url(), broker_url=redis.url)
    urls = {"database_url": settings.database_url, "broker_url": settings.broker_url}
    deployment = Deployment(folder, home=folder, worker_niceness=0, **urls)
    stack.callback(deployment.kill)
    deployment.start("import", "ORD", _OHARE).wait()
    store = stack.enter_context(closing(Store(settings.database)))
    attach_broker(store, settings)
    return store, deployment


def _plan(store: Store, runs: int, kill: Process | None = None) -> Timing:
    """The simulation lasts from when its chunks are queued until the last one ends."""
    with store.transaction() as session:
        job_id = request_plan(session, get_airport(session, "ORD"), PlanRequest(runs=runs)).id
    started, first_year, simulating = time.perf_counter(), 0.0, []
    chunks = select(func.count()).where(StepRow.is_chunk, StepRow.status != "done")
    while True:
        with store.session() as session:
            job, seconds = get_job(session, job_id), time.perf_counter() - started
            first_year = first_year or (seconds if job.preview_revision else 0.0)
            if session.scalar(chunks):
                simulating.append(seconds)
            if job.finished:
                simulation = max(simulating, default=0.0) - min(simulating, default=0.0)
                return Timing(first_year, simulation, seconds, job_result(session, job))
        if kill and job.progress > 0.5:
            kill.kill()
            kill = None
        time.sleep(_POLL_SECONDS)


def _busy_seconds(worker: Process) -> float:
    return sum(sum(slot.cpu_times()[:2]) for slot in worker.descendants())


def _megabytes(process: psutil.Process) -> int:
    return round(process.memory_info().rss / 1e6)


if __name__ == "__main__":
    run()
