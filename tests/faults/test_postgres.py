"""PostgreSQL crashes and restarts under a running worker."""

from contextlib import contextmanager

import psycopg
import pytest
from sqlalchemy import func, select

from keelplan.service.airports.tables import FacilityRow, InspectionRow
from tests.processes import finished_job, wait_for

pytestmark = pytest.mark.usefixtures("on_redis")


@pytest.fixture
def database():
    return "postgresql"


@contextmanager
def crashed(server):
    server.crash()
    try:
        yield
    finally:
        server.start()


def test_jobs_that_compute_or_store_meanwhile_end_once(
    scripted, deployment, postgres_server, editor
):
    deployment.set(max_attempts=1)
    worker = deployment.worker(slots=2)
    computing = scripted(hold=True, chunks=2, at="chunk 1")
    computing.wait_for_visit()
    storing = scripted(hold=True, at="store")
    storing.wait_for_visit()
    with crashed(postgres_server):
        assert editor.get(computing.address).status_code == 503
        computing.let_go()
        storing.let_go()
        worker.wait_for_output(f"waiting for the database.*job_id={storing.id}")
    assert (computing.wait(), computing.result) == ("succeeded", {"outputs": [100, 101]})
    assert (storing.wait(), storing.times_stored, len(computing.visits)) == ("succeeded", 1, 1)


def test_an_import_cut_off_half_way_is_stored_whole_and_once(
    airport, deployment, postgres_server, settings, editor, session, monkeypatch
):
    monkeypatch.setattr("keelplan.service.imports.service.LARGE_BYTES", 0)
    rows = "".join(f"f{number},RW1,AC,100,2020-05-01,80\n" for number in range(500))
    table = "facility_id,branch,surface,area_m2,date,pci\n" + rows
    deployment.worker()
    with psycopg.connect(settings.database_url) as blocker:
        # The import writes its facilities, then waits here to write their inspections.
        blocker.execute("LOCK TABLE inspections IN SHARE MODE")
        accepted = editor.post("/api/v1/airports/TST/imports", files={"files": ("a.csv", table)})
        assert accepted.status_code == 202, accepted.text
        waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted"
        wait_for(lambda: blocker.execute(waiting).fetchone()[0], "the import's first writes")
        with crashed(postgres_server):
            blocker.close()
    assert finished_job(editor, accepted.headers["Location"])["status"] == "succeeded"
    counts = [session.scalar(select(func.count(t.id))) for t in (FacilityRow, InspectionRow)]
    assert counts == [500, 500]
