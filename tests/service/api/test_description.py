"""Schemathesis sends what the OpenAPI description allows and forbids, to a server of our own."""

import os
import re
import subprocess
import sys
from collections import Counter

import pytest

from keelplan.service.airports.service import find_airport
from tests.busy import FACILITY, USER

EXAMPLES = os.environ.get("SCHEMATHESIS_EXAMPLES", "3")
PHASES = os.environ.get("SCHEMATHESIS_PHASES", "fuzzing")
# A schema cannot state rules such as "no future dates", and a number may be sent as text, as in a
# file's cell. So whether data is accepted is not held to the schema.
LEFT_OUT = "positive_data_acceptance,negative_data_rejection"
# Real records, so that requests get past "not found".
CONFIG = f"""
[parameters]
"path.code" = "TST"
"path.facility_id" = "{FACILITY}"
"path.name" = "{USER}"
"path.scenario" = "1"
"path.model" = "1"
"header.if-match" = "*"
"""
# It gets an airport of its own, or it would leave the rest nothing to find.
DELETING = """
[[operations]]
include-operation-id = "delete_airport"
parameters = { "path.code" = "OTH", "header.if-match" = "*" }
"""


def test_operations_have_distinct_names_and_all_under_the_prefix_need_a_token(stranger):
    paths = stranger.get("/openapi.json").json()["paths"]
    operations = [(path, one) for path, methods in paths.items() for one in methods.values()]
    assert max(Counter(one["operationId"] for _, one in operations).values()) == 1
    assert all(("security" in one) == path.startswith("/api/v1/") for path, one in operations)


@pytest.mark.parametrize("database", ["postgresql"])  # It is stricter than SQLite about values.
def test_no_request_causes_a_server_error_or_an_undescribed_answer(
    busy_installation, site, token, stranger, store, tmp_path
):
    paths = stranger.get("/openapi.json").json()["paths"]
    ids = sorted({name for path in paths for name in re.findall(r"\{(\w+_id)\}", path)})
    firsts = "".join(f'"path.{name}" = 1\n' for name in ids if name != "facility_id")
    (tmp_path / "schemathesis.toml").write_text(CONFIG + firsts + DELETING, encoding="utf-8")
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{site}/openapi.json"),
        *("--header", f"Authorization: Bearer {token}", "--exclude-checks", LEFT_OUT),
        *("--phases", PHASES, "--max-examples", EXAMPLES, "--seed", os.environ.get("SEED", "1")),
        *("--generation-database", "none", "--suppress-health-check", "all", "--no-color"),
        *("--request-timeout", "120"),
    ]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    print(run.stdout)
    assert run.returncode == 0, run.stderr
    with store.session() as session:
        assert find_airport(session, "OTH") is None
