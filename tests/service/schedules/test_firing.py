from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import update

from keelplan.service.jobs.tables import JobRow
from keelplan.service.schedules.tables import ScheduleRow
from keelplan.service.store.columns import now
from tests.processes import wait_for
from tests.stores import both_databases

DAILY = "0 6 * * *"


@pytest.fixture
def outcomes(viewer):
    """Those of a schedule's firings, oldest first."""
    return lambda at: [one["outcome"] for one in viewer.get(f"{at}/firings").json()["items"]][::-1]


@both_databases
def test_a_month_of_downtime_and_six_racing_schedulers_make_one_firing(
    add_schedule, tick, outcomes, editor
):
    schedule = add_schedule(cron=DAILY)
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda _: tick(days=30), range(6)))
    assert outcomes(schedule) == ["started"]
    assert editor.get("/api/v1/jobs").json()["total"] == 1
    tick(days=29)  # The clock is set back.
    assert outcomes(schedule) == ["started"]
    assert editor.get(schedule).json()["version"] == 1


def test_two_real_schedulers_prune_and_fire_it_once_and_a_worker_plans_it(
    add_schedule, deployment, store, viewer, editor, plannable, outcomes
):
    old_job = editor.post(f"{plannable}/plans").headers["Location"]
    editor.post(f"{old_job}/cancel").raise_for_status()
    with store.transaction() as session:
        session.execute(update(JobRow).values(finished_at=now() - timedelta(days=91)))
    schedule = add_schedule(cron="0 0 29 2 *")
    deployment.set(scheduler_tick_seconds=0.05)
    for scheduler in [deployment.start("scheduler") for _ in range(2)]:
        scheduler.wait_for_output("scheduler ready")
    with store.transaction() as session:
        session.execute(update(ScheduleRow).values(next_fire_at=now() - timedelta(days=3)))
    deployment.worker()
    firings = f"{schedule}/firings"
    wait_for(lambda: any(one["plan_id"] for one in viewer.get(firings).json()["items"]), "a plan")
    assert outcomes(schedule) == ["started"]
    assert viewer.get(old_job).status_code == 404


def test_it_is_skipped_until_something_changes_and_then_says_what(
    add_schedule, tick, outcomes, run_jobs, plannable, editor
):
    schedule = add_schedule(cron=DAILY)
    tick(days=1)
    run_jobs()
    editor.patch(f"{plannable}/plans/1", json={"adopted": True}).raise_for_status()
    tick(days=2)
    editor.patch(f"{plannable}/facilities/new/2", json={"state": 3}).raise_for_status()
    tick(days=3)
    run_jobs()
    assert outcomes(schedule) == ["started", "skipped", "started"]
    last = editor.get(f"{schedule}/firings").json()["items"][0]
    assert (last["baseline_plan_id"], last["job_status"]) == (1, "succeeded")
    changes = editor.get(f"{plannable}/plans/{last['plan_id']}/changes").json()
    assert changes["work_changes"][0]["facility_id"] == "new/2"


def test_a_firing_whose_job_was_cancelled_is_no_reason_to_skip(
    add_schedule, tick, outcomes, editor
):
    schedule = add_schedule(cron=DAILY)
    tick(days=1)
    editor.post("/api/v1/jobs/1/cancel").raise_for_status()
    tick(days=2)
    assert outcomes(schedule) == ["started", "started"]


def test_new_records_fire_it_once_they_have_stopped_coming(
    add_schedule, tick, outcomes, plannable, editor
):
    schedule = add_schedule(trigger="new_records")
    tick(days=1)
    for name in ("worn", "ageing"):
        inspection = {"facility_id": name, "date": "2020", "pci": 70}
        editor.post(f"{plannable}/inspections", json=inspection).raise_for_status()
    tick(seconds=-30)
    assert outcomes(schedule) == []
    tick(minutes=2)
    tick(minutes=3)
    assert outcomes(schedule) == ["started"]


def test_one_that_is_off_fires_only_by_hand(add_schedule, tick, outcomes, editor):
    schedule = add_schedule(cron=DAILY)
    assert editor.patch(schedule, json={"enabled": False}).json()["next_fire_at"] is None
    tick(days=2)
    assert outcomes(schedule) == []
    for _ in range(2):
        editor.post(f"{schedule}/firings").raise_for_status()
    assert outcomes(schedule) == ["started", "started"]


def test_one_that_cannot_plan_says_why_and_holds_up_no_other(
    add_schedule, tick, outcomes, plannable, editor
):
    broken, sound = add_schedule(cron=DAILY, scenario_id=1), add_schedule(cron=DAILY)
    editor.delete(f"{plannable}/scenarios/1").raise_for_status()
    tick(days=1)
    assert (outcomes(broken), outcomes(sound)) == (["refused"], ["started"])
    assert "no scenario" in editor.get(f"{broken}/firings").json()["items"][0]["note"]


@pytest.mark.parametrize(
    ("body", "column"),
    [
        ({}, "cron"),
        ({"cron": "often"}, "cron"),
        ({"cron": DAILY, "time_zone": "Mars"}, "time_zone"),
        ({"cron": DAILY, "recipients": ["a@example.org\nBcc: b@example.org"]}, "recipients.0"),
        ({"cron": DAILY, "scenario_id": 9}, "scenario"),
    ],
)
def test_a_bad_schedule_is_refused_by_field(plannable, editor, body, column):
    assert editor.post(f"{plannable}/schedules", json=body).json()["errors"][0]["column"] == column


def test_an_edit_moves_the_next_firing_and_a_stale_edit_is_refused(add_schedule, editor):
    schedule = add_schedule(cron=DAILY, time_zone="Asia/Tokyo")
    seen = editor.get(schedule).json()
    assert (seen["name"], seen["next_fire_at"][11:16]) == (
        "At 06:00 every day (Asia/Tokyo)",
        "21:00",
    )
    moved = editor.put(schedule, json={**seen, "time_zone": "UTC"}).json()
    assert moved["next_fire_at"][11:16] == "06:00"
    assert editor.put(schedule, json=seen).status_code == 412
    assert editor.delete(schedule).status_code == 204


@pytest.mark.parametrize(
    ("body", "title"), [({}, "Scheduled plan"), ({"name": "Weekly"}, "Weekly")]
)
def test_a_plan_is_titled_for_a_report(
    add_schedule, tick, run_jobs, plannable, viewer, body, title
):
    add_schedule(cron=DAILY, **body)
    tick(days=1)
    run_jobs()
    [plan] = viewer.get(f"{plannable}/plans").json()["items"]
    assert plan["name"].split(", ")[0] == title
