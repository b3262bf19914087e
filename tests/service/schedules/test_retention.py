from datetime import timedelta

import pytest
from sqlalchemy import update

from keelplan.service.imports.tables import ImportRow
from keelplan.service.jobs.tables import JobRow
from keelplan.service.schedules import retention
from keelplan.service.store.columns import now
from tests.stores import both_databases

LONG_AGO = timedelta(days=100)


@pytest.fixture
def ids(viewer, plannable):
    def listed(kind):
        return sorted(one["id"] for one in viewer.get(f"{plannable}/{kind}").json()["items"])

    return listed


@both_databases
def test_only_old_scheduled_plans_that_nobody_touched_go(
    add_schedule, tick, run_jobs, plannable, editor, store, ids, monkeypatch
):
    monkeypatch.setattr(retention, "KEPT_PLANS", 2)
    schedule, plans = add_schedule(cron="@daily"), f"{plannable}/plans"
    editor.post(f"{schedule}/firings").raise_for_status()  # Plan 1 is a person's.
    for day in range(1, 9):
        editor.patch(schedule, json={"seed": day}).raise_for_status()
        tick(days=day)
    run_jobs()
    for plan, edit in {2: {"adopted": True}, 3: {"adopted": True}, 4: {"name": "Board"}}.items():
        editor.patch(f"{plans}/{plan}", json=edit).raise_for_status()
    editor.post(f"{plannable}/studies/least-budget", json={"plan": 5}).raise_for_status()

    retention.prune(store, now() - LONG_AGO)
    assert ids("plans") == [1, 2, 3, 4, 5, 6, 7, 8, 9]
    retention.prune(store, now())
    assert ids("plans") == [1, 2, 3, 4, 5, 8, 9]
    assert ids("jobs") == [1, 2, 3, 4, 5, 8, 9, 10]
    logged = editor.get(f"{plannable}/changes").json()["items"][0]
    assert (logged["actor"], logged["verb"], logged["record_id"]) == ("the scheduler", "deleted", 7)


@pytest.fixture
def add_job(store, airport):
    def add(kind, status):
        ended = None if status == "queued" else now() - LONG_AGO
        job = JobRow(airport_id=airport.id, kind=kind, status=status, finished_at=ended, options={})
        job.keelplan_version = job.created_by = "any"
        with store.transaction() as session:
            session.add(job)
        return job.id

    return add


@both_databases
def test_an_old_job_goes_only_if_nothing_is_lost_with_it(add_job, store, ids):
    for kind, status in [("plan", "failed"), ("fit", "succeeded"), ("import", "succeeded")]:
        add_job(kind, status)
    kept = [add_job(kind, "succeeded") for kind in ("fit", "backtest", "delay_cost", "plan")]
    kept.append(add_job("fit", "queued"))
    add_job("fit", "cancelled")
    retention.prune(store, now())
    assert ids("jobs") == kept


def test_an_old_preview_goes_unless_a_job_is_to_commit_it(add_job, plannable, editor, store, ids):
    files = {"files": ("survey.csv", "facility_id,date,pci\nworn,2020,40\n")}
    for _ in range(3):
        editor.post(f"{plannable}/imports?preview=true", files=files).raise_for_status()
    waiting = add_job("import", "queued")
    with store.transaction() as session:
        old = update(ImportRow).values(created_at=now() - timedelta(days=8))
        session.execute(old.filter_by(id=1))
        session.execute(old.filter_by(id=2).values(job_id=waiting))
    retention.prune(store, now())
    assert ids("imports") == [2, 3]
