"""Faults of the broker."""

from contextlib import closing

import pytest
from redis import Redis

from keelplan.service.jobs.broker import QUEUE, attach_broker
from keelplan.service.jobs.tables import StepRow
from tests.processes import result_of, wait_for


@pytest.fixture
def settings(settings, redis):
    return settings.model_copy(update={"broker_url": redis.url})


def test_a_job_that_outlasts_the_visibility_timeout_and_is_delivered_again_runs_once(
    scripted, deployment, store, settings, redis
):
    deployment.set(visibility_timeout_seconds=1)
    broker = attach_broker(store, settings)
    deployment.worker(slots=2)
    job = scripted(hold=True)
    job.wait_for_visit()
    with store.session() as session:
        wait_for(lambda: session.query(StepRow.beats).scalar() > 10, "two timeouts")
    broker.wake_workers(job.id, times=3)
    with closing(Redis.from_url(redis.url)) as client:
        wait_for(lambda: client.llen(QUEUE) == 0, "the repeats' delivery")
    job.let_go()
    assert (job.wait(), len(job.visits), job.times_stored) == ("succeeded", 1, 1)


def test_the_ring_alone_wakes_a_worker(scripted, deployment, store, settings):
    deployment.set(sweep_seconds=3600)
    attach_broker(store, settings)
    deployment.worker()
    assert scripted(chunks=2).wait() == "succeeded"


def test_jobs_survive_redis_restarting_empty(scripted, deployment, store, settings, redis):
    attach_broker(store, settings)
    deployment.worker()
    running = scripted(hold=True, chunks=3, at="chunk 0")
    running.wait_for_visit()
    waiting = scripted()
    redis.kill()
    redis.start()
    running.let_go()
    assert (running.wait(), waiting.wait(), len(running.visits)) == ("succeeded", "succeeded", 1)
    assert scripted().wait() == "succeeded"


def test_a_job_submitted_while_redis_is_down_runs_when_it_is_back(
    plannable, deployment, editor, redis
):
    worker = deployment.worker()
    redis.kill()
    accepted = editor.post(f"{plannable}/plans", json={"runs": 0})
    assert editor.get("/readyz").json() == {"status": "degraded", "database": True, "broker": False}
    worker.wait_for_output("the broker is not answering")
    redis.start()
    assert result_of(editor, accepted)["first_year"][0]["action"] == "asphalt_overlay"
