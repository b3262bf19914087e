import json
from dataclasses import replace

import numpy as np
import pytest

from keelplan.deterioration.model import Estimate
from keelplan.files.folder import read_folder
from keelplan.files.plan_json import plan_from_dict, plan_to_dict
from keelplan.network.records import Network
from keelplan.notices import InputError
from keelplan.planning.options import Options
from keelplan.planning.planner import plan, prepare, simulate, summarise
from keelplan.planning.problem.build import build_problem
from keelplan.planning.running.processes import SimulationPool
from keelplan.planning.simulation.batch import Batch
from keelplan.planning.simulation.chunks import all_chunks, next_chunks
from keelplan.planning.simulation.futures import draw_luck
from keelplan.planning.simulation.packing import pack, unpack
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.watch import UNWATCHED, Cancelled, Watch
from tests.planning.small_cases import COIN, coin_plan, coin_scenario, random_case, section


@pytest.fixture(scope="module")
def case():
    return random_case(4, constrained=False)


@pytest.fixture(scope="module")
def result(case):
    return plan(*case, Options(runs=60, seed=3))


def test_chunks_give_one_plan_in_any_order_with_repeats_and_through_bytes(case, result):
    prepared = unpack(pack(prepare(*case, Options(runs=60, seed=3))), Prepared)
    chunks = next_chunks(prepared, [])
    batches = [unpack(pack(simulate(prepared, chunk)), Batch) for chunk in reversed(chunks)]
    assert summarise(prepared, [*batches, batches[0]]) == result
    partial = summarise(prepared, batches[:1])
    assert (partial.complete, partial.simulation.runs) == (False, 10)
    assert summarise(prepared).first_year == result.first_year


def test_a_helper_process_simulates_a_chunk_as_this_one_does(case, result):
    prepared = prepare(*case, Options(runs=60, seed=3))
    with SimulationPool(1) as pool:
        [helper] = pool.helpers
        helper.ask(pack(prepared))
        batches = [helper.simulate(chunk) for chunk in next_chunks(prepared, [])]
    assert summarise(prepared, batches) == result
    assert helper.process.poll() is not None


def test_the_work_of_a_lost_helper_is_done_here(case, result):
    prepared = prepare(*case, Options(runs=60, seed=3))
    with SimulationPool(1) as pool:
        pool.helpers[0].process.kill()
        assert summarise(prepared, pool.simulate_all(prepared, UNWATCHED)) == result


def test_another_seed_gives_other_futures(case, result):
    assert plan(*case, Options(runs=60, seed=4)).simulation != result.simulation


def test_a_run_is_the_same_however_many_are_asked_for(case, result):
    fewer = plan(*case, Options(runs=7, seed=3))
    assert fewer.simulation.run_costs == result.simulation.run_costs[:7]


def test_the_reports_add_up(result):
    simulation = result.simulation
    assert sum(simulation.mean_cost_by_year) == pytest.approx(simulation.mean_cost)
    by_facility = sum(
        np.multiply(facility.action_chance[action], cost)
        for facility in result.facilities
        for action, cost in facility.action_cost.items()
    )
    assert by_facility == pytest.approx(simulation.mean_cost_by_year, rel=1e-5)
    typical = simulation.typical_run
    assert typical.cost == min(simulation.run_costs, key=lambda c: abs(c - simulation.mean_cost))
    assert [f.typical_actions[0] for f in result.facilities] == [
        w.action for w in result.first_year
    ]


def test_the_json_reads_back(result):
    assert plan_from_dict(json.loads(json.dumps(plan_to_dict(result), allow_nan=False))) == result


def test_untended_pavement_breaches_as_often_as_the_model_says():
    simulation = coin_plan([section("a")], runs=600, actions=()).simulation
    assert simulation.breach_chance["runway"] == pytest.approx([0.5, 0.75, 0.875], abs=0.06)
    assert simulation.breach_rate == pytest.approx(np.mean(simulation.breach_chance["runway"]))


def test_a_branch_exactly_at_its_limit_is_not_in_breach():
    facilities = [section("worn", area_m2=0.1 + 0.2, state=2), section("sound", area_m2=0.7)]
    result = coin_plan(facilities, runs=2, max_share=(1.0, 0.3), years=1)
    assert result.status == "optimal"
    assert result.simulation.breach_rate == 0


def test_runs_stop_at_the_first_chunk_that_reaches_the_precision(case):
    options = Options(runs=2000, precision=0.04, compare=False)
    result = plan(*case, options)
    costs = np.array(result.simulation.run_costs)
    assert 1.96 * result.simulation.standard_error <= 0.04 * costs.mean()
    assert 1.96 * costs[:-25].std(ddof=1) / np.sqrt(len(costs) - 25) > 0.04 * costs[:-25].mean()
    prepared = prepare(*case, options)
    past_the_end = [
        simulate(prepared, chunk) for chunk in all_chunks(prepared)[: len(costs) // 25 + 2]
    ]
    assert summarise(prepared, reversed(past_the_end)) == result
    capped = plan(*case, replace(options, runs=25))
    assert "precision_not_reached" in {warning.code for warning in capped.warnings}


def test_the_first_year_is_announced_before_the_futures_are_prepared(case, result):
    events = []
    watch = Watch(lambda stage, _: events.append(stage))
    prepare(*case, Options(runs=60, seed=3), watch, events.append)
    [early] = [event for event in events if not isinstance(event, str)]
    assert (early.first_year, early.complete) == (result.first_year, False)
    assert events.index(early) < events.index("Learning what the future costs")


@pytest.mark.parametrize("method", ["paper", "fast"])
def test_cancelling_stops_the_middle_of_a_solve(ohare, method):
    folder = read_folder(ohare, scenario=ohare / "tight-budget.toml")
    answers, announced = iter([False] * 3), []
    watch = Watch(cancelled=lambda: next(answers, True))
    with pytest.raises(Cancelled):
        prepare(
            folder.network,
            folder.scenario,
            folder.model,
            Options(method=method),
            watch,
            announced.append,
        )
    assert not announced


@pytest.mark.parametrize("method", ["paper", "fast"])
def test_a_solve_out_of_time_still_gives_an_affordable_plan_and_says_so(ohare, method):
    folder = read_folder(ohare, scenario=ohare / "tight-budget.toml")
    options = Options(runs=0, method=method, gap=0, time_limit_seconds=1e-3)
    result = plan(folder.network, folder.scenario, folder.model, options)
    assert result.status != "optimal"
    assert "time_limit" in {warning.code for warning in result.warnings}
    assert result.expected_cost_by_year[0] <= 12_000_000


def test_runs_start_from_the_distribution_of_each_facility():
    problem, _ = build_problem(Network((section("a"),)), coin_scenario(), COIN)
    worn = int(np.argmax(problem.cells.state))
    start = replace(
        problem.start, possible_cell=np.array([[0, worn]]), possible_chance=np.array([[0.8, 0.2]])
    )
    luck = draw_luck(replace(problem, start=start), 0, range(1000))
    assert (luck.start_cell == worn).mean() == pytest.approx(0.2, abs=0.04)


def test_doubt_about_the_fit_widens_the_bands():
    [duration] = COIN.durations
    doubt = Estimate("log_scale", "intercept", standard_error=1.0, z=1.0, p=0.3)
    model = replace(COIN, durations=(replace(duration, estimates=(doubt,)),))
    network = Network(tuple(section(f"s{number}") for number in range(40)))
    scenario = coin_scenario(years=2, max_share=(1.0, 0.6))
    options = Options(runs=50, compare=False)
    sure = plan(network, scenario, model, options)
    unsure = plan(network, scenario, model, replace(options, fit_uncertainty=True))
    assert unsure.first_year == sure.first_year
    assert unsure.simulation.standard_error > 1.5 * sure.simulation.standard_error
    by_hand = plan(network, scenario, COIN, Options(runs=0, fit_uncertainty=True))
    assert "no_fit_uncertainty" in {warning.code for warning in by_hand.warnings}


def test_a_numeric_covariate_is_grouped_into_stated_bins():
    [duration] = COIN.durations
    terms = {**duration.log_scale, "traffic": -0.01}
    model = replace(COIN, durations=(replace(duration, log_scale=terms),))
    network = Network(tuple(section(f"s{n}", attributes={"traffic": float(n)}) for n in range(16)))
    problem, [notice] = build_problem(network, coin_scenario(), model)
    assert [dict(traits)["traffic"] for traits in problem.cells.traits] == [
        0.5 + 2 * group for group in range(8)
    ]
    assert "0.5, 2.5" in notice.message


def test_every_bad_option_is_named():
    with pytest.raises(InputError) as refusal:
        Options(runs=-1, gap=float("nan"), method="best", precision=5, time_limit_seconds=0)
    assert len(refusal.value.notices) == 5


def test_packed_bytes_can_name_only_the_engines_dataclasses():
    with pytest.raises(ValueError, match="not one of the engine's"):
        unpack(pack(pytest.Mark("name", (), {}, _ispytest=True)), Prepared)
