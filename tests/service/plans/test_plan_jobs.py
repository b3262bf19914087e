import pytest

from keelplan.deterioration.published import TABLE_4
from keelplan.files.plan_json import plan_to_dict
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.service.airports.network import load_network
from keelplan.service.jobs.claims import claim_next
from keelplan.service.jobs.execution import Executor
from keelplan.service.scenarios.documents import default_scenario
from tests.processes import result_of
from tests.stores import both_databases


@pytest.fixture
def planned_directly(plannable, session, airport):
    network, scenario = load_network(session, airport), default_scenario(session, airport)
    return lambda **options: plan_to_dict(plan(network, scenario, TABLE_4, Options(**options)))


@both_databases
def test_a_plan_job_gives_what_the_engine_gives(plannable, editor, run_jobs, planned_directly):
    accepted = editor.post(f"{plannable}/plans", json={"runs": 3, "seed": 2**62})
    assert accepted.json()["status"] == "queued"
    run_jobs()
    assert result_of(editor, accepted) == planned_directly(runs=3, seed=2**62)


def test_a_real_worker_on_the_embedded_queue_runs_it(plannable, editor, worker, planned_directly):
    accepted = editor.post(f"{plannable}/plans", json={"runs": 2})
    assert result_of(editor, accepted) == planned_directly(runs=2)


def test_every_field_is_optional_and_so_is_the_body(plannable, editor):
    options = editor.post(f"{plannable}/plans").json()["options"]
    assert (options["runs"], options["seed"]) == (100, 0)


def test_edits_made_while_it_waits_do_not_change_it(plannable, editor, run_jobs, planned_directly):
    accepted = editor.post(f"{plannable}/plans", json={"runs": 0})
    editor.delete(f"{plannable}/facilities/worn").raise_for_status()
    run_jobs()
    assert result_of(editor, accepted) == planned_directly(runs=0)
    assert editor.get(f"{plannable}/plans").json()["items"][0]["outdated"]


def test_chunks_may_end_in_any_order_and_twice(
    plannable, editor, store, run_jobs, planned_directly
):
    accepted = editor.post(f"{plannable}/plans", json={"runs": 3, "method": "paper"})
    run_jobs(steps=1)
    claims = [claim_next(store) for _ in range(3)]
    for claim in (claims[2], claims[2], claims[0], claims[1], claims[0]):
        Executor(store).execute(claim)
    assert run_jobs() == 1
    assert result_of(editor, accepted) == planned_directly(runs=3, method="paper")


def test_the_first_year_shows_before_any_run_and_the_bands_fill_in(plannable, editor, run_jobs):
    accepted = editor.post(f"{plannable}/plans", json={"runs": 3, "method": "paper"})
    job = accepted.headers["Location"]
    assert editor.get(f"{job}/preview").status_code == 404
    run_jobs(steps=1)
    first = editor.get(f"{job}/preview").json()
    assert (first["simulation"], first["complete"]) == (None, False)
    run_jobs(steps=1)
    assert editor.get(f"{job}/preview").json()["simulation"]["runs"] == 1
    assert 0.3 < editor.get(job).json()["progress"] < 1
    run_jobs()
    result = result_of(editor, accepted)
    assert result["first_year"] == first["first_year"]
    assert editor.get(f"{job}/preview").json() == result


def test_it_runs_until_the_mean_is_known_and_stops_where_the_engine_does(
    plannable, editor, run_jobs, planned_directly
):
    accepted = editor.post(f"{plannable}/plans", json={"precision": 0.5})
    run_jobs()
    result = result_of(editor, accepted)
    assert result["simulation"]["runs"] < 100
    assert result == planned_directly(precision=0.5, runs=10_000)


def test_a_scenario_may_be_named_or_given_whole(plannable, editor, make_plan):
    document = {"start_year": 2031, "years": 2, "min_pci": [76, 51], "max_share": [1, 1, 1]}
    given = make_plan(scenario=document)
    assert (given["start_year"], given["scenario_id"], given["first_year_cost"]) == (2031, None, 0)
    assert make_plan(scenario="default")["scenario_id"] == make_plan(scenario=1)["scenario_id"] == 1


@pytest.mark.parametrize(
    ("body", "status", "column"),
    [
        ({"runs": 10_001}, 422, "runs"),
        ({"runs": -1}, 422, "runs"),
        ({"runs": True}, 422, "runs"),
        ({"seed": 2**63}, 422, "seed"),
        ({"rnus": 2}, 422, "rnus"),
        ({"scenario": {"start_year": 2030, "years": 51}}, 422, "years"),
        ({"scenario": "another"}, 404, "scenario"),
        ({"model": 10**30}, 404, "model"),
        ({"model": {"durations": []}}, 422, "durations"),
    ],
)
def test_a_bad_request_is_refused_and_makes_no_job(plannable, editor, body, status, column):
    answer = editor.post(f"{plannable}/plans", json=body)
    assert (answer.status_code, answer.json()["errors"][0]["column"]) == (status, column)
    assert editor.get("/api/v1/jobs").json()["total"] == 0


def test_committed_work_over_the_budget_is_refused_at_once(plannable, editor):
    committed = [{"facility_id": "worn", "action": "asphalt_overlay", "year": 2031}]
    scenario = {"start_year": 2031, "budget": 10, "committed": committed}
    answer = editor.post(f"{plannable}/plans", json={"scenario": scenario})
    assert (answer.status_code, "budget" in answer.json()["detail"]) == (422, True)


def test_an_airport_with_no_facilities_is_told_to_import_some(airport, editor):
    assert editor.post("/api/v1/airports/TST/plans").json()["code"] == "no_facilities"
