import json
import tomllib

import pytest

from keelplan.files.model_json import read_model
from keelplan.files.scenario_toml import read_scenario
from keelplan.service.scenarios.documents import add_fitted_model, default_model, default_scenario
from keelplan.service.scenarios.service import find_default
from keelplan.service.scenarios.tables import ModelRow
from tests.stores import both_databases

SCENARIOS = "/api/v1/airports/TST/scenarios"
MODELS = "/api/v1/airports/TST/models"
pytestmark = pytest.mark.usefixtures("airport")


@both_databases
def test_the_files_are_bodies_and_come_back_as_they_read(editor, session, airport, ohare):
    editor.post(SCENARIOS, json=tomllib.loads((ohare / "tight-budget.toml").read_text()))
    editor.post(MODELS, json=json.loads((ohare / "model.json").read_text()))
    assert default_scenario(session, airport) == read_scenario(ohare / "tight-budget.toml")
    assert default_model(session, airport) == read_model(ohare / "model.json")


def test_with_none_stored_the_scenario_is_the_papers_and_there_is_no_model(session, airport):
    assert default_scenario(session, airport).assumed_costs
    assert default_model(session, airport) is None


def test_there_is_one_default_and_names_are_unique(editor):
    editor.post(SCENARIOS, json={"name": "Base"})
    editor.post(SCENARIOS, json={"name": "Lean", "budget": 1e6})

    def defaults():
        return [one["name"] for one in editor.get(SCENARIOS).json()["items"] if one["is_default"]]

    assert defaults() == ["Base"]
    editor.patch(f"{SCENARIOS}/Lean", json={"is_default": True})
    assert defaults() == ["Lean"]
    assert editor.post(SCENARIOS, json={"name": "Lean"}).status_code == 409
    assert editor.patch(f"{SCENARIOS}/Base", json={"name": "Lean"}).status_code == 409


def test_patch_changes_one_key_and_null_removes_it(editor):
    address = editor.post(SCENARIOS, json={"years": 5, "budget": 1e6}).headers["location"]
    changed = editor.patch(address, json={"whole_branch": True, "budget": None}).json()
    assert (changed["years"], changed["whole_branch"], "budget" in changed) == (5, True, False)
    assert editor.put(address, json=changed).json() == changed
    assert editor.put(address, json={}).json()["years"] == 16
    assert editor.put(address, json=changed).status_code == 412


def test_a_bad_document_is_refused_with_every_key_at_fault(editor):
    refused = editor.post(SCENARIOS, json={"years": 0, "budgte": 5})
    assert {error["column"] for error in refused.json()["errors"]} == {"years", "budgte"}
    assert editor.post(MODELS, json={"durations": []}).json()["code"] == "invalid_model"
    assert editor.get(SCENARIOS).json()["total"] == 0


def test_a_document_is_not_reached_through_another_airport(editor):
    made = editor.post(SCENARIOS, json={}).json()
    editor.post("/api/v1/airports", json={"code": "OTH"})
    assert editor.get(f"/api/v1/airports/OTH/scenarios/{made['id']}").status_code == 404


def test_a_newer_fit_displaces_a_fit_but_never_a_model_that_the_user_gave(
    editor, store, airport, ohare
):
    def fit(revision):
        with store.transaction() as session:
            add_fitted_model(session, airport, read_model(ohare / "model.json"), revision)
            return find_default(session, ModelRow, airport).fitted_revision

    assert [fit(2), fit(5), fit(3)] == [2, 5, 5]
    editor.post(MODELS, json=json.loads((ohare / "model.json").read_text()) | {"is_default": True})
    assert fit(9) is None
