"""docker-compose.yml's own commands and health checks, as plain processes. No engine is needed."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.processes import free_port, result_of, wait_for

ROOT = Path(__file__).parents[3]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


@pytest.fixture
def database():
    return "postgresql"


def is_healthy(service, environment, port):
    kind, *words = SERVICES[service]["healthcheck"]["test"]
    words = [word.replace("$$", "$").replace("8000", str(port)) for word in words]
    command = ["sh", "-c", *words] if kind == "CMD-SHELL" else [sys.executable, *words[1:]]
    return subprocess.run(command, env=environment, capture_output=True).returncode == 0


def test_its_commands_make_a_healthy_service_that_plans_and_stops_cleanly(
    plannable, deployment, redis, token, tmp_path
):
    port, processes = free_port(), {}
    local = {"0.0.0.0": "127.0.0.1", "8000": port}
    for name in ("web", "worker", "scheduler"):
        deployment.set(broker_url=redis.url, log_format="json", pulse_file=tmp_path / name)
        assert not is_healthy(name, deployment.environment, port)
        program, *arguments = SERVICES[name]["command"]
        assert program == "keelplan"
        processes[name] = deployment.start(*(local.get(word, word) for word in arguments))
        wait_for(lambda name=name: is_healthy(name, deployment.environment, port), name)

    client = deployment.client(f"http://127.0.0.1:{port}", token)
    accepted = client.post(f"{plannable}/plans", json={"runs": 0}, headers={"X-Request-ID": "r-1"})
    assert result_of(client, accepted)["status"] == "optimal"
    assert len(processes["web"].descendants()) == 1, "with a broker set, serve runs no worker"

    assert [process.stop() for process in processes.values()] == [0, 0, 0]
    lines = (line for process in processes.values() for line in process.output.splitlines())
    logged = {entry["event"]: entry for entry in (json.loads(x) for x in lines if x[:1] == "{")}
    assert (logged["job submitted"]["request_id"], logged["job done"]["job_id"]) == ("r-1", 1)


def test_it_holds_no_secret_and_keeps_the_data_and_drops_root():
    assert all("healthcheck" in service for service in SERVICES.values())
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]
    assert SERVICES["postgres"]["volumes"] == ["database:/var/lib/postgresql/data"]
    variables = SERVICES["web"]["environment"] | SERVICES["postgres"]["environment"]
    assert all(value.startswith("${") for name, value in variables.items() if "PASSWORD" in name)
    assert "USER keelplan" in (ROOT / "Dockerfile").read_text().splitlines()
