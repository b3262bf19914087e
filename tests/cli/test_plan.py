import json
import re
import shutil
import subprocess
import sys

import pytest

from keelplan.files.folder import Folder
from keelplan.files.folder_export import write_folder
from tests.planning import policy_cases as cases


@pytest.fixture
def small(ohare, tmp_path):
    """Twelve of O'Hare's facilities, for four years."""
    rows = (ohare / "facilities.csv").read_text().splitlines()[:13]
    (tmp_path / "facilities.csv").write_text("\n".join(rows))
    scenario = (ohare / "scenario.toml").read_text()
    (tmp_path / "scenario.toml").write_text(scenario.replace("years = 16", "years = 4"))
    shutil.copy(ohare / "model.json", tmp_path)
    return tmp_path


def test_json_is_all_that_is_printed_and_little_is_loaded(small):
    code = (
        "import atexit, sys; from keelplan.cli.main import main;"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main()"
    )
    arguments = ["plan", small, "--json", "--runs", "2", "--method", "paper"]
    ended = subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, check=True
    )
    document = json.loads(ended.stdout)
    assert document["status"] == "optimal"
    assert set(document["first_year"][0]) == {"facility_id", "action", "cost"}
    assert len(document["first_year"]) == 12
    assert len(document["simulation"]["breach_chance"]["R9R"]) == 4
    assert not {"statsmodels", "pandas", "sqlalchemy", "fastapi"} & set(
        ended.stderr.decode().split()
    )


def test_a_short_budget_is_a_plan_and_not_an_error(keelplan, small):
    scenario = small / "scenario.toml"
    scenario.write_text("budget = 500000\n" + scenario.read_text())
    outcome = keelplan("plan", small, "--runs", 3, "--out", small / "plan.json")
    assert outcome.code == 0
    assert "cannot be met" in outcome.stdout
    assert "Shortfalls" in outcome.stdout
    assert json.loads((small / "plan.json").read_text())["simulation"]["years_over_budget"] == 0


def test_no_runs_gives_the_first_year_alone(keelplan, small):
    assert keelplan("plan", small, "--runs", 0, "--json").json["simulation"] is None


@pytest.mark.parametrize(
    ("flags", "code"),
    [
        (("--runs", -1), "bad_option"),
        (("--out", "plan.docx"), "unsupported_format"),
        (("--out", "no/such/folder/plan.json"), "unwritable_file"),
    ],
)
def test_bad_flags_are_refused_before_planning(keelplan, small, flags, code):
    outcome = keelplan("plan", small, *flags)
    assert outcome.code == 2
    assert code in outcome.stderr


def test_a_real_history_is_fitted_and_planned(keelplan, outside_data):
    document = keelplan("plan", outside_data / "syracuse", "--runs", 2, "--json").json
    assert (document["status"], document["simulation"]["runs"]) == ("optimal", 2)
    assert len(document["first_year"]) == len(document["reasons"]) == 514
    savings = [inspection["expected_saving"] for inspection in document["inspections"]]
    assert savings == sorted(savings, reverse=True) != []


def test_a_missed_limit_on_risk_is_listed_by_its_chance(keelplan, tmp_path):
    chosen = cases.scenario(1, max_share=(1.0, 0.4), max_breach_chance=0.02, budget=0.0)
    write_folder(
        Folder(cases.network(("A", 100, 1)), chosen, cases.memoryless(0.3)), tmp_path / "a"
    )
    printed = " ".join(keelplan("plan", tmp_path / "a", "--runs", "10").stdout.split())
    chance = re.search(r"Branch Year Chance of breach \S+ A 2030 ([\d.]+)%", printed)[1]
    assert float(chance) == pytest.approx(30, abs=3)
