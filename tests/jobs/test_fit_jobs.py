"""Fits as jobs, and which model a plan then uses."""

from dataclasses import replace

import pytest

from keelplan.files.model_json import model_to_dict
from keelplan.imports.storing import store_folder
from keelplan.sample.airport import sample_airport
from keelplan.store.columns import now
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


def test_a_plan_refits_in_the_same_way_only_once_the_records_change(run, folder, editor):
    run("fits", **QUICK)
    assert run("plans", runs=0)["options"]["fit"] is None
    record = {"facility_id": folder.network.facilities[0].facility_id, "pci": 55}
    editor.post(f"{AIRPORT}/inspections", json={**record, "date": str(now().date())})
    assert run("plans", runs=0, model=1)["outcome"]["model_id"] == 1
    refitted = run("plans", runs=0)
    assert QUICK.items() <= refitted["options"]["fit"].items()
    assert refitted["outcome"]["model_id"] == run("plans", runs=0)["outcome"]["model_id"] == 2


def test_the_prior_is_pooled_over_the_other_airports(run, folder, store, editor, run_jobs):
    pooled = {**QUICK, "prior": "pooled"}
    run("fits", **QUICK)
    assert editor.post(f"{AIRPORT}/fits", json=pooled).json()["code"] == "nothing_to_pool"
    with store.transaction() as session:
        store_folder(session, "BBB", folder)
    accepted = editor.post("/api/v1/airports/BBB/fits", json=pooled)
    run_jobs()
    assert result_of(editor, accepted)["prior"] == "pooled"


def test_a_backtest_scores_the_methods(run):
    cutoff = f"{now().year - 6}-01-01"
    result = run("backtests", cutoff=cutoff, covariates=[])["result"]
    assert result["cutoff"] == cutoff
    assert {"interval", "persistence"} < {score["name"] for score in result["scores"]}


def test_a_forecast_needs_a_model(run, viewer):
    assert viewer.get(f"{AIRPORT}/forecast").json()["code"] == "no_model"
