"""A real history, fitted and planned by the command and by the service on each stack."""

import json
import subprocess
import sys

import pytest

from tests.processes import result_of
from tests.stores import both_databases


@pytest.fixture(scope="module")
def by_the_command(outside_data):
    arguments = ("plan", outside_data / "syracuse", "--runs", "2", "--seed", "7", "--json")
    done = subprocess.run([sys.executable, "-m", "keelplan", *arguments], capture_output=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@both_databases
def test_syracuse_plans_alike(database, request, deployment, token, outside_data, by_the_command):
    if database == "postgresql":
        deployment.set(broker_url=request.getfixturevalue("redis").url)
        deployment.start("worker")
    assert deployment.start("import", "SYR", outside_data / "syracuse").wait() == 0
    client = deployment.client(deployment.serve().url, token)
    accepted = client.post("/api/v1/airports/SYR/plans", json={"runs": 2, "seed": 7})
    result = result_of(client, accepted)
    assert (len(result["first_year"]), result["simulation"]["runs"]) == (514, 2)
    assert result == by_the_command
