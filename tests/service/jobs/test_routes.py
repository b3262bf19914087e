import json
from concurrent.futures import ThreadPoolExecutor

import httpx2
import pytest
from sqlalchemy import delete

from keelplan.service.accounts.tables import TokenRow
from tests.stores import both_databases


def events(lines):
    """Each server-sent event as a dict of its fields."""
    fields = {}
    for line in lines:
        name, _, value = line.partition(": ")
        if line:
            fields[name] = value
        elif "data" in fields:
            yield fields | {"data": json.loads(fields["data"])}
            fields = {}


def test_bad_input_found_in_a_job_fails_it_with_the_notice(scripted, run_jobs, viewer):
    job = scripted(then="refuse")
    run_jobs()
    error = viewer.get(job.address).json()["error"]
    assert (error["code"], error["errors"][0]["column"]) == ("bad_thing", "thing")
    assert viewer.get(f"{job.address}/result").status_code == 409


def test_an_error_while_storing_stores_nothing_and_shows_no_internals(scripted, run_jobs, viewer):
    job = scripted(at="store", then="raise")
    run_jobs()
    answer = viewer.get(job.address)
    assert (answer.json()["error"]["code"], job.times_stored) == ("internal_error", 0)
    assert "secret" not in answer.text


def test_a_cancelled_job_never_runs_and_a_finished_one_stays(scripted, run_jobs, editor):
    cancelled, finished = scripted(), scripted()
    for _ in range(2):
        assert editor.post(f"{cancelled.address}/cancel").json()["status"] == "cancelled"
    assert (run_jobs(), cancelled.visits) == (1, [])
    assert editor.post(f"{finished.address}/cancel").status_code == 409
    assert finished.row.status == "succeeded"


def test_a_job_is_its_airports_alone(scripted, client_as, admin, viewer):
    job = scripted()
    admin.post("/api/v1/airports", json={"code": "OTH"}).raise_for_status()
    outsider = client_as("editor", "OTH")
    for part in ("", "/events", "/result", "/preview"):
        assert outsider.get(job.address + part).status_code == 403
    assert outsider.get("/api/v1/jobs").json()["total"] == 0
    for caller in (outsider, viewer):
        assert caller.post(f"{job.address}/cancel").status_code == 403
    assert viewer.get("/api/v1/jobs?status=queued&kind=scripted").json()["total"] == 1


@pytest.mark.parametrize("encoding", ["gzip", "identity", "gzip;q=0"])
def test_a_result_is_compressed_only_for_those_who_ask(scripted, run_jobs, viewer, encoding):
    job = scripted(chunks=1)
    run_jobs()
    answer = viewer.get(f"{job.address}/result", headers={"Accept-Encoding": encoding})
    assert answer.json() == {"outputs": [100]}
    assert ("content-encoding" in answer.headers) == (encoding == "gzip")


@both_databases
def test_posts_with_one_idempotency_key_make_one_job_even_at_once(plannable, editor):
    def post(key, runs=1):
        headers = {"Idempotency-Key": key}
        return editor.post(f"{plannable}/plans", json={"runs": runs}, headers=headers)

    with editor, ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(post, ["a"] * 6))
    assert {(a.status_code, a.headers["Location"]) for a in answers} == {(202, "/api/v1/jobs/1")}
    assert post("a", runs=2).json()["code"] == "idempotency_key_reused"
    assert post("b").headers["Location"] == "/api/v1/jobs/2"


@pytest.mark.parametrize("route", ["fits", "plans"])
def test_fits_and_plans_take_the_same_few_fields_and_null_is_absent(plannable, editor, route):
    for body in ({"runs": 2, "seed": 1}, dict.fromkeys(("runs", "seed", "scenario", "model"))):
        assert editor.post(f"{plannable}/{route}", json=body).status_code == 202
    refused = editor.post(f"{plannable}/{route}", json={"rnus": 2}).json()
    assert refused["detail"].startswith("rnus: There is no such field")


def test_one_job_too_many_is_refused_until_there_is_room(plannable, editor, monkeypatch):
    monkeypatch.setenv("KEELPLAN_MAX_QUEUED_JOBS", "2")
    first, _, third = (editor.post(f"{plannable}/plans") for _ in range(3))
    assert (third.status_code, third.json()["code"]) == (429, "too_many_jobs")
    assert "Retry-After" in third.headers
    editor.post(f"{first.headers['Location']}/cancel")
    assert editor.post(f"{plannable}/plans").status_code == 202


def test_events_follow_a_job_and_resume_after_a_dropped_connection(scripted, run_jobs, site, token):
    job = scripted(chunks=2)
    address, headers = f"{site}{job.address}/events", {"Authorization": f"Bearer {token}"}
    with httpx2.stream("GET", address, headers=headers, timeout=60, trust_env=False) as stream:
        assert stream.headers["content-type"].startswith("text/event-stream")
        heard = events(stream.iter_lines())
        assert next(heard)["data"]["status"] == "queued"
        run_jobs(steps=2)
        last = next(event for event in heard if event["data"]["progress"] == 0.5)
    headers["Last-Event-ID"] = last["id"]
    with httpx2.stream("GET", address, headers=headers, timeout=60, trust_env=False) as stream:
        run_jobs()
        rest = list(events(stream.iter_lines()))
    assert all(int(event["id"]) > int(last["id"]) for event in rest)
    assert (rest[-1]["event"], rest[-1]["data"]["status"]) == ("done", "succeeded")


def test_a_stream_ends_when_its_token_is_revoked(scripted, site, token, store, monkeypatch):
    monkeypatch.setattr("keelplan.service.jobs.events.KEEP_ALIVE_SECONDS", 0)
    address, headers = f"{site}{scripted().address}/events", {"Authorization": f"Bearer {token}"}
    with httpx2.stream("GET", address, headers=headers, timeout=60, trust_env=False) as stream:
        with store.transaction() as session:
            session.execute(delete(TokenRow))
        assert "done" not in [event["event"] for event in events(stream.iter_lines())]
