import signal
import socket
import sys

import pytest

from keelplan.service.airports.service import create_airport
from keelplan.service.jobs.service import list_jobs
from keelplan.service.operations.demo import load_demo
from tests.processes import free_port, is_alive, is_listening, wait_for


def test_serve_restarts_what_dies_and_leaves_nothing_behind(scripted, deployment, token):
    site, job = deployment.serve(), scripted(hold=True)
    assert site.url.startswith("http://127.0.0.1:")
    (scheduler,) = site.descendants("keelplan_worker.scheduler")
    scheduler.kill()
    site.wait_for_output("will be restarted")
    wait_for(lambda: site.descendants("keelplan_worker.scheduler"), "a new scheduler")
    job.wait_for_visit()
    started = site.descendants()
    with deployment.client(site.url, token).stream("GET", f"{job.address}/events") as stream:
        assert site.stop(signal.SIGINT) == 0
        assert "event: done" not in stream.read().decode()
    assert not any(map(is_alive, started))
    assert job.row.status == "queued"


def test_its_processes_follow_it_when_it_alone_is_killed(deployment):
    site = deployment.serve()
    started = site.descendants()
    site.stop(signal.SIGKILL)
    wait_for(lambda: not any(map(is_alive, started)), "the orphans' end")
    assert len(started) == 3
    assert not is_listening(int(site.url.rpartition(":")[2]))


@pytest.fixture
def at_home(settings, monkeypatch):
    monkeypatch.setenv("KEELPLAN_HOME", str(settings.home))
    monkeypatch.setattr("keelplan.cli.launch.configure_logs", lambda name: None)


def test_a_port_in_use_is_named(keelplan, at_home, monkeypatch):
    monkeypatch.setattr("keelplan.service.operations.ports.PORT_PATIENCE_SECONDS", 0)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = keelplan("serve", "--port", port)
    assert outcome.code == 2
    assert f"port {port}" in outcome.stderr


@pytest.mark.parametrize("command", ["serve", "worker", "scheduler", "demo"])
def test_every_bad_setting_is_reported_at_the_start(command, keelplan, at_home, monkeypatch):
    bad = {"BROKER_URL": "amqp://", "MAX_ATTEMPTS": "0", "LOG_FORMAT": "xml", "SMTP_PORT": "x"}
    for name, value in bad.items():
        monkeypatch.setenv(f"KEELPLAN_{name}", value)
    outcome = keelplan(command)
    assert outcome.code == 2
    assert all(f"KEELPLAN_{name}" in outcome.stderr for name in bad)


def test_the_demo_loads_once_however_often_it_starts(store, session):
    for _ in range(2):
        load_demo(store)
    jobs = list_jobs(session).items
    assert [(job.kind, job.airport.code) for job in reversed(jobs)] == [
        (kind, code) for code in ("PRAIRIE", "ORD") for kind in ("fit", "plan")
    ]
    assert (jobs[0].options["runs"], jobs[0].airport.simulated) == (100, True)


def test_the_demo_leaves_a_real_airport_of_that_code_alone(store, session):
    create_airport(session, "ORD")
    session.commit()
    load_demo(store)
    assert {job.airport.code for job in list_jobs(session).items} == {"PRAIRIE"}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shares a port out")
def test_two_web_processes_share_the_port_and_add_up_their_metrics(deployment, token):
    deployment.set(web_processes=2, broker_url=f"redis://127.0.0.1:{free_port()}/0")
    site = deployment.serve()
    webs = site.descendants("keelplan_frontend.web_server")
    wait_for(lambda: all(web.net_connections("tcp") for web in webs), "both to listen")
    client = deployment.client(site.url, token)
    for _ in range(40):
        client.get("/api/v1/airports", headers={"Connection": "close"}).raise_for_status()
    counted = 'keelplan_request_seconds_count{method="GET",route="/api/v1/airports",status="200"}'
    assert len(webs) == 2
    assert f"{counted} 40.0" in client.get("/metrics").text
    assert site.stop() == 0
