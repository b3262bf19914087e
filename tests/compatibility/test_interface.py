"""A program written against a release works in this one."""

import subprocess
import sys
from pathlib import Path

import pytest

from keelplan.planning import result
from keelplan.planning.policies import result as documented

HERE = Path(__file__).parent


def run_module(name):
    command = [sys.executable, "-m", name]
    return subprocess.run(command, capture_output=True, text=True, cwd=HERE.parents[1], check=False)


@pytest.fixture(scope="module")
def interface():
    listed = run_module("tests.compatibility.interface")
    assert listed.returncode == 0, listed.stderr
    return set(listed.stdout.splitlines())


@pytest.mark.parametrize("release", sorted(HERE.glob("*.txt")), ids=lambda path: path.stem)
def test_every_name_flag_setting_route_and_field_is_still_there(release, interface):
    promised = set(release.read_text(encoding="utf-8").splitlines())
    assert len(promised) > 1000
    assert sorted(promised - interface) == []


def test_the_planner_is_compiled_by_the_documented_command():
    done = run_module("keelplan.planning.fast.warm_up")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "name", ["Comparison", "Difference", "Outcome", "RiskShortfall", "RiskTarget", "Verdict"]
)
def test_the_types_of_comparisons_are_where_the_docs_place_them(name):
    assert getattr(documented, name) is getattr(result, name)
