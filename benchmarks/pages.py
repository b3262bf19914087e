"""How long the pages take to answer, and how many queries they make, at two sizes of airport.

The site, its SQLite store and the client share this process, so its CPU time is all that a page
costs, and other programs on the machine do not add to it.
"""

import logging
import statistics
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import structlog
from shapely import affinity, geometry
from sqlalchemy import Engine, event
from starlette.testclient import TestClient

from keelplan.accounts.grants import one_role
from keelplan.accounts.tokens import create_token
from keelplan.deterioration.published import TABLE_4
from keelplan.files.folder import Folder
from keelplan.imports.storing import store_folder
from keelplan.jobs.claims import claim_next
from keelplan.jobs.execution import Executor
from keelplan.network.records import Network
from keelplan.sample.airport import sample_airport
from keelplan.settings import Settings
from keelplan.store.columns import now
from keelplan.store.database import Store, open_store
from keelplan_frontend.app import create_app

COPIES = (4, 35)
"""Of the sample's 144 facilities."""
YEARS_OF_HISTORY = 16
REPEATS = 3
FACILITY = "R9R-01/0"
PATHS = (
    *("", "/map", "/map?drawing=schematic", f"/facility?id={FACILITY}", "/facilities"),
    *("/facilities?q=r9&sort=-pci", "/branches", "/inspections", "/work?sort=cost&page=3"),
    *("/maintenance", "/maintenance/report", "/import", "/model", "/scenarios", "/plans"),
    *("/plans/1", "/plans/1/work", "/plans/1/condition", "/plans/1/costs", "/plans/1/map"),
)


@dataclass(frozen=True)
class Timing:
    first_ms: float
    """Includes what a process does once: compiling templates, drawing the map, reading a plan."""
    after_an_edit_ms: float
    usual_ms: float
    queries: int


def run() -> None:
    structlog.configure(wrapper_class=structlog.make_filtering_bound_logger(logging.WARNING))
    small, large = (_measure(copies) for copies in COPIES)
    columns = {
        "usual_ms": "ms",
        "after_an_edit_ms": "after an edit",
        "first_ms": "first",
        "queries": "queries",
    }
    print(f"\n{'Page (small / large)':<28}", *(f"{label:>14}" for label in columns.values()))
    for path in PATHS:
        pairs = ((getattr(small[path], name), getattr(large[path], name)) for name in columns)
        print(f"{path or '(overview)':<28}", *(f"{one:7.0f} /{other:5.0f}" for one, other in pairs))


def hub(copies: int) -> Folder:
    """The sample airport many times over, its copies laid out in a grid."""
    sample = sample_airport(now().date())
    one, since = sample.network, now().year - YEARS_OF_HISTORY

    def repeated(records):
        recent = [record for record in records if record.date.year >= since]
        return tuple(
            replace(record, facility_id=f"{record.facility_id}/{copy}")
            for copy in range(copies)
            for record in recent
        )

    def moved(facility, copy):
        shape = affinity.translate(geometry.shape(facility.shape), copy % 7 / 14, copy // 7 / 16)
        names = {name: f"{getattr(facility, name)}/{copy}" for name in ("facility_id", "branch")}
        return replace(facility, shape=geometry.mapping(shape), **names)

    facilities = tuple(moved(each, copy) for copy in range(copies) for each in one.facilities)
    network = Network(facilities, repeated(one.inspections), repeated(one.work), simulated=True)
    return Folder(network, sample.scenario, TABLE_4, ())


def _measure(copies: int) -> dict[str, Timing]:
    with tempfile.TemporaryDirectory() as home:
        settings = Settings(home=Path(home), database_url=None, broker_url=None)
        store, folder = open_store(settings), hub(copies)
        with store.transaction() as session:
            store_folder(session, "HUB", folder)
            _, token = create_token(session, "benchmark", one_role("admin", ()))
        network = folder.network
        sizes = map(len, (network.facilities, network.inspections, network.work))
        print("{:,} facilities, {:,} inspections, {:,} records of work".format(*sizes), flush=True)
        del folder, network
        headers = {"Authorization": f"Bearer {token}"}
        with TestClient(create_app(settings), headers=headers) as client:
            _plan(client, store)
            timings = {path: _time(client, path) for path in PATHS}
        store.close()
    return timings


def _plan(client: TestClient, store: Store) -> None:
    client.post("/api/v1/airports/HUB/plans", json={"runs": 2}).raise_for_status()
    executor = Executor(store)
    while claim := claim_next(store):
        executor.execute(claim)


def _time(client: TestClient, path: str) -> Timing:
    def milliseconds() -> float:
        start = time.process_time()
        client.get(f"/airports/HUB{path}").raise_for_status()
        return 1000 * (time.process_time() - start)

    first = milliseconds()
    after_edits, queries = [], []

    def count(*_: object) -> None:
        queries.append(1)

    for _ in range(REPEATS):
        _edit(client)
        queries.clear()
        event.listen(Engine, "before_cursor_execute", count)
        after_edits.append(milliseconds())
        event.remove(Engine, "before_cursor_execute", count)
    usual = statistics.median(milliseconds() for _ in range(REPEATS))
    return Timing(first, statistics.median(after_edits), usual, len(queries))


def _edit(client: TestClient) -> None:
    address = "/api/v1/airports/HUB/inspections/1"
    pci = client.get(address).json()["pci"]
    client.patch(address, json={"pci": 100 - pci + 0.5 * (pci == 50)}).raise_for_status()


if __name__ == "__main__":
    run()
