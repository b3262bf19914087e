"""Fits as jobs, and which model a plan then uses."""

from dataclasses import replace

import pytest

from keelplan.files.model_json import model_to_dict
from keelplan.sample.airport import sample_airport
from keelplan.service.imports.storing import store_folder
from keelplan.service.store.columns import now
from tests.processes import result_of

AIRPORT = "/api/v1/airports/AAA"
QUICK = {"method": "midpoint", "prior": "published", "covariates": []}


@pytest.fixture(scope="module")
def folder():
    """A few of the sample's facilities, passed off as real so that their model may be pooled."""
    sample = sample_airport(now().date())
    network = sample.network
    facilities = network.facilities[::6]
    kept = {facility.facility_id for facility in facilities}
    network = replace(
        network,
        facilities=facilities,
        inspections=tuple(one for one in network.inspections if one.facility_id in kept),
        work=tuple(one for one in network.work if one.facility_id in kept),
        simulated=False,
    )
    return replace(sample, network=network, scenario=replace(sample.scenario, years=2))


@pytest.fixture
def run(store, folder, editor, run_jobs):
    """Posts to the airport AAA, runs the job, and gives it with its result."""
    with store.transaction() as session:
        store_folder(session, "AAA", folder)

    def run(route, **body):
        accepted = editor.post(f"{AIRPORT}/{route}", json=body)
        run_jobs()
        result = result_of(editor, accepted)
        return editor.get(accepted.headers["Location"]).json() | {"result": result}

    return run


def test_a_fit_gives_what_the_engine_gives_and_is_stored_once(run, folder, editor):
    from keelplan.deterioration.fit import fit

    jobs = [run("fits", **QUICK) for _ in range(2)]
    model = fit(folder.network, folder.scenario.min_pci, folder.scenario.actions, **QUICK)
    assert jobs[0]["result"] == model_to_dict(model)
    assert [job["outcome"] for job in jobs] == [{"model_id": 1}] * 2
    assert editor.get(f"{AIRPORT}/models").json()["total"] == 1
    renamed = editor.patch(f"{AIRPORT}/models/1", json={"name": "Ours"}).json()
    assert renamed["fitted_revision"] is not None, "a later fit must still take its place"


def test_a_plan_refits_in_the_same_way_only_once_the_records_change(run, folder, editor):
    run("fits", **QUICK)
    assert run("plans", runs=0)["options"]["fit"] is None
    record = {"facility_id": folder.network.facilities[0].facility_id, "pci": 55}
    editor.post(f"{AIRPORT}/inspections", json={**record, "date": str(now().date())})
    assert run("plans", runs=0, model=1)["outcome"]["model_id"] == 1
    refitted = run("plans", runs=0)
    assert QUICK.items() <= refitted["options"]["fit"].items()
    assert refitted["outcome"]["model_id"] == run("plans", runs=0)["outcome"]["model_id"] == 2


def test_a_plan_refits_once_the_actions_change_but_not_for_their_costs(run, editor):
    run("fits", **QUICK)
    address = f"{AIRPORT}/scenarios/default"
    actions = editor.get(address).json()["actions"]
    actions["asphalt_overlay"]["unit_cost"] = 99
    editor.patch(address, json={"actions": actions}).raise_for_status()
    assert run("plans", runs=0)["options"]["fit"] is None

    actions["mill_and_fill"] = actions["asphalt_overlay"]
    tried = run("plans", runs=0, scenario={"years": 2, "actions": actions})
    assert tried["options"]["fit"] is not None
    assert tried["outcome"]["model_id"] is None, "a trial's fit is not the airport's"
    editor.patch(address, json={"actions": actions}).raise_for_status()
    assert run("plans", runs=0)["outcome"]["model_id"] == 2


def test_the_prior_is_pooled_over_the_other_airports_that_the_caller_may_see(
    run, folder, store, editor, admin, client_as, run_jobs
):
    pooled, other = {**QUICK, "prior": "pooled"}, "/api/v1/airports/BBB"
    run("fits", **QUICK)
    assert editor.post(f"{AIRPORT}/fits", json=pooled).json()["code"] == "nothing_to_pool"
    with store.transaction() as session:
        store_folder(session, "BBB", folder)
    local = client_as("editor", "BBB")
    for route in ("fits", "backtests"):
        refused = local.post(f"{other}/{route}", json={"prior": "pooled"})
        assert refused.json()["code"] == "nothing_to_pool"
    accepted = client_as("editor", "AAA", "BBB").post(f"{other}/fits", json=pooled)
    run_jobs()
    assert result_of(editor, accepted)["prior"] == "pooled"

    # A refit leans on that same prior: it needs the other airport no more, and gives the same fit.
    admin.delete(AIRPORT).raise_for_status()
    refit = local.post(f"{other}/plans", json={"runs": 0, "refit": True}).headers["Location"]
    run_jobs()
    first = local.get(accepted.headers["Location"]).json()
    assert local.get(refit).json()["outcome"]["model_id"] == first["outcome"]["model_id"]
    assert local.post(f"{other}/backtests", json={"prior": "pooled"}).status_code == 202
    two_states = {"min_pci": [60], "max_share": [1, 0.2], "years": 2}
    unlike = local.post(f"{other}/plans", json={"runs": 0, "scenario": two_states})
    assert unlike.json()["options"]["fit"]["prior"] == "published"


def test_a_backtest_scores_the_methods(run):
    cutoff = f"{now().year - 6}-01-01"
    result = run("backtests", cutoff=cutoff, covariates=[])["result"]
    assert result["cutoff"] == cutoff
    assert {"interval", "persistence"} < {score["name"] for score in result["scores"]}


def test_a_forecast_needs_a_model(run, viewer):
    assert viewer.get(f"{AIRPORT}/forecast").json()["code"] == "no_model"


def test_a_fit_leans_on_its_scenarios_prior_unless_another_is_named(run):
    asked = {"scenario": {"preset": "general_aviation"}, "method": "midpoint", "covariates": []}
    assert run("fits", **asked)["result"]["prior"] == "ordinary"
    assert run("fits", **asked, prior="published")["result"]["prior"] == "published"
