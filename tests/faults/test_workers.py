"""Faults of workers and of the processes that run their steps."""

import signal

import pytest

from tests.processes import is_alive, wait_for

pytestmark = pytest.mark.usefixtures("on_redis")


def test_a_step_killed_for_memory_runs_again_and_one_that_always_dies_fails(scripted, deployment):
    deployment.set(max_attempts=2)
    deployment.worker()
    killed, fatal = scripted(hold=True, chunks=3, at="chunk 1"), scripted(then="die")
    killed.wait_for_visit().kill()
    killed.let_go()
    assert (killed.wait(), killed.result) == ("succeeded", {"outputs": [100, 101, 102]})
    assert (fatal.wait(), len(fatal.visits)) == ("failed", 2)
    assert "lack of memory" in fatal.row.errors[0]["message"]


def test_another_worker_takes_over_from_one_that_is_killed(scripted, deployment):
    deployment.set(lost_after_seconds=2)
    first, job = deployment.worker(), scripted(hold=True, at="store")
    runner = job.wait_for_visit()
    first.stop(signal.SIGKILL)
    wait_for(lambda: not is_alive(runner), "the orphan's end")
    job.let_go()
    deployment.worker()
    assert (job.wait(), job.times_stored) == ("succeeded", 1)


def test_a_worker_that_is_asked_to_stop_hands_its_step_back(scripted, deployment):
    deployment.set(max_attempts=1)
    worker, job = deployment.worker(), scripted(hold=True)
    runner = job.wait_for_visit()
    assert worker.stop() == 0
    assert (job.row.status, is_alive(runner)) == ("queued", False)


def test_the_time_limit_fires_inside_native_code(scripted, deployment):
    deployment.set(step_time_limit_seconds=3)
    worker, job = deployment.worker(), scripted(then="hang")
    assert (job.wait(), job.row.errors[0]["code"]) == ("failed", "time_limit")
    assert worker.descendants() == []


def test_cancelling_works_inside_native_code_and_frees_the_slot(scripted, deployment, editor):
    deployment.worker()
    hung, following = scripted(then="hang"), scripted()
    runner = hung.wait_for_visit()
    editor.post(f"{hung.address}/cancel").raise_for_status()
    assert following.wait() == "succeeded"
    assert (hung.row.status, is_alive(runner)) == ("cancelled", False)


def test_a_cancel_made_while_every_worker_is_down_holds(scripted, deployment, editor):
    worker, running, waiting = deployment.worker(), scripted(hold=True), scripted()
    running.wait_for_visit()
    worker.kill()
    for job in (running, waiting):
        editor.post(f"{job.address}/cancel").raise_for_status()
    running.let_go()
    deployment.worker()
    assert scripted().wait() == "succeeded"
    assert [(job.row.status, len(job.visits)) for job in (running, waiting)] == [
        ("cancelled", 1),
        ("cancelled", 0),
    ]
