from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import delete, select, update

from keelplan.service.jobs.claims import beat, claim_next
from keelplan.service.jobs.execution import Executor
from keelplan.service.jobs.kind import KINDS, load_kind
from keelplan.service.jobs.settings import JobSettings
from keelplan.service.jobs.sweep import Sweeper
from keelplan.service.jobs.tables import JobRow, StepRow
from tests.stores import both_databases


class Clock:
    seconds = 0.0

    def __call__(self):
        return self.seconds


@pytest.fixture
def sweep_at(store):
    clock = Clock()
    sweeper = Sweeper(store, JobSettings(lost_after_seconds=15, max_attempts=2), clock)

    def sweep(seconds, own=()):
        clock.seconds = seconds
        return sweeper.sweep(own)

    return sweep


@both_databases
def test_racing_workers_take_each_chunk_once_and_finish_the_job_once(scripted, store, run_jobs):
    job = scripted(chunks=30)
    run_jobs(steps=1)
    with ThreadPoolExecutor(6) as pool:
        counts = list(pool.map(lambda _: run_jobs(), range(6)))
    assert sum(counts) == 31
    assert (job.result, job.times_stored) == ({"outputs": list(range(100, 130))}, 1)
    with store.session() as session:
        assert session.scalars(select(StepRow)).all() == []


def test_a_short_job_does_not_wait_for_a_long_one(scripted, run_jobs):
    long = scripted(chunks=50)
    run_jobs(steps=10)
    short = scripted(chunks=2)
    run_jobs(steps=4)
    assert (short.row.status, long.row.status) == ("succeeded", "running")


def test_a_step_is_lost_only_when_its_heartbeat_has_stood_still(scripted, store, sweep_at):
    job, claim = scripted(), claim_next(store)
    sweep_at(1000)
    with store.transaction() as session:
        beat(session, claim)
    sweep_at(1016)
    sweep_at(1030)
    assert job.row.status == "running"
    assert sweep_at(1031) == 1
    assert job.row.status == "queued"


def test_a_process_is_not_stopped_for_having_ended_its_step(scripted, store):
    scripted(chunks=2)
    claim = claim_next(store)
    for _ in range(2):  # The second time, it finds nothing left to do under this claim.
        Executor(store).execute(claim)
    with store.transaction() as session:
        assert beat(session, claim)
        assert len(session.scalars(select(StepRow)).all()) == 3


def test_a_worker_never_takes_its_own_step_for_lost(scripted, store, sweep_at):
    job, claim = scripted(), claim_next(store)
    for seconds in (0, 100):
        sweep_at(seconds, own={claim})
    assert job.row.status == "running"


def test_time_in_which_the_database_was_away_does_not_count(scripted, store, sweep_at, monkeypatch):
    job, _ = scripted(), claim_next(store)
    sweep_at(0)
    with monkeypatch.context() as patch, pytest.raises(TypeError):
        patch.setattr(store, "session", None)
        sweep_at(5)
    sweep_at(600)
    assert job.row.status == "running"


@both_databases
def test_a_worker_taken_for_lost_can_write_nothing_when_it_wakes(scripted, store, sweep_at):
    job, stale = scripted(), claim_next(store)

    def lose_the_claim(fraction, message):
        sweep_at(0)
        sweep_at(20)

    Executor(store, lose_the_claim).execute(stale)
    assert (job.row.status, job.times_stored) == ("queued", 0)
    Executor(store).execute(claim_next(store))
    assert (job.row.status, job.times_stored) == ("succeeded", 1)


def test_a_job_whose_worker_is_lost_again_and_again_fails(scripted, store, sweep_at):
    job = scripted()
    for start in (0, 100):
        assert claim_next(store)
        sweep_at(start)
        sweep_at(start + 20)
    assert (job.row.status, job.row.errors[0]["code"]) == ("failed", "worker_lost")


@pytest.mark.parametrize(
    "mishap",
    [delete(StepRow), update(JobRow).values(keelplan_version="0.0.0")],
    ids=["restored from a backup", "begun by another version"],
)
def test_a_half_done_job_starts_over_from_its_snapshot(mishap, scripted, store, run_jobs, sweep_at):
    job = scripted(chunks=3, at="chunk 0")
    run_jobs(steps=2)
    with store.transaction() as session:
        session.execute(mishap)
    sweep_at(0)
    run_jobs()
    assert (job.result, len(job.visits)) == ({"outputs": [100, 101, 102]}, 2)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_job_loads(kind):
    assert callable(load_kind(kind).run)
