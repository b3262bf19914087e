"""What one plan takes of a worker's time and memory, and of the database, at two sizes."""

import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import psutil
from sqlalchemy import func, select

from benchmarks.hub import hub
from keelplan.deterioration.published import TABLE_4
from keelplan.files.model_json import model_to_dict
from keelplan.service.imports.storing import store_folder
from keelplan.service.jobs.service import get_job
from keelplan.service.jobs.tables import JobDocumentRow
from keelplan.service.plans.parts import facility_plan, plan_overview, whole_plan
from keelplan.service.plans.requests import request_plan
from keelplan.service.plans.schemas import PlanRequest
from keelplan.service.plans.service import get_plan
from keelplan.service.plans.tables import PlanPartRow
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store, open_store
from tests.processes import Deployment

COPIES = (1, 35)
"""Of the sample's 144 facilities."""


def run() -> None:
    small, large = (_measure(copies) for copies in COPIES)
    for name in small:
        print(f"{name:32}{small[name]:10,.1f}{large[name]:10,.1f}")


def _measure(copies: int) -> dict[str, float]:
    folder = hub(copies)
    with (
        tempfile.TemporaryDirectory(prefix="keelplan-") as home,
        closing(open_store(Settings(home=Path(home), database_url=None))) as store,
        store.session() as session,
    ):
        airport = store_folder(session, "HUB", folder)
        request = PlanRequest(model=model_to_dict(TABLE_4))
        accepting = _milliseconds(lambda: request_plan(session, airport, request))
        session.commit()
        seconds, peak_bytes = _work(store, Path(home))
        plan, facility = get_plan(session, airport, 1), folder.network.facilities[0].facility_id
        sizes = (select(func.sum(func.length(row.data))) for row in (JobDocumentRow, PlanPartRow))
        return {
            "facilities": len(folder.network.facilities),
            "inspections": len(folder.network.inspections),
            "accepting the job, ms": accepting,
            "the job, processor s": seconds,
            "its slot's peak memory, MB": peak_bytes / 1e6,
            "stored, MB": sum(session.scalar(size) or 0 for size in sizes) / 1e6,
            "reading one facility, ms": _milliseconds(
                lambda: facility_plan(session, plan, facility)
            ),
            "reading the overview, ms": _milliseconds(lambda: plan_overview(session, plan)),
            "reading the whole plan, ms": _milliseconds(lambda: whole_plan(session, plan)),
        }


def _work(store: Store, home: Path) -> tuple[float, int]:
    """Run the first job on a worker with one slot."""
    deployment = Deployment(home, home=home)
    seconds: dict[int, float] = {}
    peak_bytes = 0
    try:
        worker = deployment.worker()
        while True:
            for slot in worker.descendants():
                try:
                    peak_bytes = max(peak_bytes, slot.memory_info().rss)
                    seconds[slot.pid] = sum(slot.cpu_times()[:2])
                except psutil.NoSuchProcess:
                    continue
            with store.session() as session:
                if get_job(session, 1).finished:
                    return sum(seconds.values()), peak_bytes
            time.sleep(0.1)
    finally:
        deployment.kill()


def _milliseconds(action: Callable[[], object]) -> float:
    started = time.process_time()
    action()
    return 1000 * (time.process_time() - started)


if __name__ == "__main__":
    run()
