import logging

from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import text


def samples(client):
    families = text_string_to_metric_families(client.get("/metrics").text)
    found = (sample for family in families for sample in family.samples)
    return {(one.name, *(one.labels[k] for k in sorted(one.labels))): one.value for one in found}


def test_metrics_count_jobs_and_time_routes_by_pattern(plannable, editor, viewer):
    editor.get(editor.post(f"{plannable}/plans").headers["Location"])
    editor.get("/no/such/page")
    seen = samples(viewer)
    assert seen["keelplan_jobs", "plan", "queued"] == seen["keelplan_steps", "queued"] == 1
    assert seen["keelplan_oldest_queued_job_seconds",] > 0
    routes = {key[2] for key in seen if key[0] == "keelplan_request_seconds_count"}
    assert {route.removeprefix("/api/v1") for route in routes} == {
        "/airports/{code}/plans",
        "/jobs/{job_id}",
        "other",
    }


def test_metrics_are_for_those_who_may_see_every_airport(airport, stranger, client_as):
    assert stranger.get("/metrics").status_code == 401
    assert client_as("admin", "TST").get("/metrics").status_code == 403


def test_readiness_needs_a_working_database_and_liveness_does_not(stranger, store):
    assert stranger.get("/readyz").json() == {"status": "ok", "database": True, "broker": True}
    with store.transaction() as session:
        session.execute(text("ALTER TABLE jobs RENAME TO gone"))
    assert (stranger.get("/readyz").status_code, stranger.get("/healthz").status_code) == (503, 200)


def test_a_request_keeps_a_usable_id_and_its_query_stays_out_of_the_log(stranger, caplog):
    with caplog.at_level(logging.INFO, "keelplan"):
        kept = stranger.get("/api/v1/jobs?key=secret", headers={"X-Request-ID": "abc-1"})
    replaced = stranger.get("/healthz", headers={"X-Request-ID": "not usable"})
    assert kept.headers["X-Request-ID"] == "abc-1"
    assert replaced.headers["X-Request-ID"].isalnum()
    assert "abc-1" in caplog.text
    assert "secret" not in caplog.text
