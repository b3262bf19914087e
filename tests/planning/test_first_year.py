"""Records of the plan's first year count, and later ones stay out. An overlay costs 1,000."""

from dataclasses import replace

import pytest

from keelplan.network.actions import Action
from keelplan.network.dates import PartialDate
from keelplan.network.records import Facility, Inspection, Network, Work
from keelplan.notices import InputError
from keelplan.planning.capital.programme import capital_programme
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.problem.build import build_problem
from keelplan.planning.problem.later_start import starting_by
from keelplan.planning.scenario import CapitalRules, CommittedWork, ForbiddenWork, PinnedProject
from keelplan.planning.studies.budget_curve import budget_curve
from tests.planning.small_cases import (
    COIN,
    OVERLAY,
    PATCH,
    actions_of,
    coin_scenario,
    random_case,
    section,
)

RATED = {"a": 30, "b": 90}


def rating(name, day, pci):
    return Inspection(name, PartialDate.parse(day), pci)


def done(name, day, action="overlay", cost=None):
    return Work(name, PartialDate.parse(day), action, cost=cost)


def planned(inspections=(), work=(), *, given=False, **changes):
    """In 2020, for one year. `a` is worn, and `b` is sound enough to be left with a patch."""
    facilities = [section("a", "A", state=2), section("b", "B")]
    if not given:
        facilities = [Facility(f.facility_id, f.branch, "AC", 100.0) for f in facilities]
        inspections = [
            *(rating(name, "2019-12-31", pci) for name, pci in RATED.items()),
            *inspections,
        ]
    network = Network(tuple(facilities), tuple(inspections), tuple(work))
    year = {"years": 1, "max_share": (1.0, 0.3), "actions": (OVERLAY, PATCH)}
    return plan(network, coin_scenario(**year | changes), COIN, Options(runs=2, compare=False))


def notices_of(result):
    return {notice.code: notice.values for notice in result.record_notices}


@pytest.mark.parametrize("given", [False, True])
def test_finished_work_is_not_ordered_again_and_a_failed_facility_is_renewed(given):
    assert actions_of(planned(given=given)) == ["overlay", "patch"]
    result = planned([rating("b", "2020-09", 20)], [done("a", "2020-06")], given=given)
    assert actions_of(result) == ["do_nothing", "overlay"]
    assert result.reasons[0].rule == "already_done"
    assert result.simulation.mean_cost == 1000


@pytest.mark.parametrize(("cost", "left"), [(400.0, 1100), (None, 500), (1600.0, 0)])
def test_finished_work_is_paid_from_the_years_budget(cost, left):
    result = planned([rating("b", "2020-09", 20)], [done("a", "2020-06", cost=cost)], budget=1500.0)
    assert result.budget == (left,)
    assert ("overlay" in actions_of(result)) == (left >= 1000)
    (work,) = result.work_done
    assert (work.cost, work.cost_assumed) == (cost or 1000, cost is None)
    assert notices_of(result)["work_already_done"]["left"] == left


def test_upkeep_that_is_done_is_not_done_twice():
    result = planned(work=[done("b", "2020-03", "patch")])
    assert actions_of(result) == ["overlay", "do_nothing"]
    assert result.reasons[1].drop_chance == pytest.approx(0.25, abs=1e-3)


def test_a_facility_wears_only_for_what_is_left_of_the_year():
    """Half wears in a year, so 1 - 0.5 ** 0.25 in its last quarter."""
    result = planned([rating("b", "2020-10-01", 90)])
    assert result.reasons[1].drop_chance_without == pytest.approx(1 - 0.5**0.25, abs=1e-3)


def test_a_commitment_that_is_done_is_paid_once():
    committed = (CommittedWork("overlay", 2020, facility_id="a"),)
    result = planned(work=[done("a", "2020")], committed=committed, budget=1100.0)
    assert actions_of(result) == ["do_nothing", "patch"]
    with pytest.raises(InputError, match="allows 100, after the work already done"):
        planned(work=[done("b", "2020")], committed=committed, budget=1100.0)


def test_later_records_stay_out_and_the_plan_says_so():
    result = planned([rating("b", "2021-01-01", 20)], [done("a", "2021")])
    assert actions_of(result) == ["overlay", "patch"]
    assert notices_of(result) == {"records_after_date": {"count": 2, "year": 2020}}


def test_a_scenario_moves_on_without_its_past():
    scenario = coin_scenario(
        budget=(100.0, 200.0, 9000.0),
        inflation_rate=0.1,
        committed=tuple(CommittedWork("overlay", year, "a") for year in (2020, 2022)),
        forbidden=(ForbiddenWork(years=(2020,)), ForbiddenWork(years=(2020, 2021))),
    )
    assert starting_by(scenario, 2020) is scenario
    assert starting_by(scenario, 2021) == replace(
        scenario,
        start_year=2021,
        budget=(200.0, 9000.0, 200.0),
        actions=(replace(OVERLAY, unit_cost=11.0),),
        committed=scenario.committed[1:],
        forbidden=(ForbiddenWork(years=(2021,)),),
    )


SEAL = Action("seal", "minor", ("AC",), 0.5)


@pytest.mark.parametrize(
    ("had", "wanted"),
    [(["patch", "seal"], "do_nothing"), (["seal", "patch"], "do_nothing"), (["seal"], "patch")],
)
def test_upkeep_with_no_effect_neither_undoes_nor_bars_a_patch(had, wanted):
    work = [done("b", f"2020-0{month}", name) for month, name in enumerate(had, 3)]
    assert actions_of(planned(work=work, actions=(OVERLAY, PATCH, SEAL)))[1] == wanted


def test_finished_work_leaves_its_surface():
    network, scenario, model = random_case(0, facilities=1)
    slab = replace(network.facilities[0], surface="PCC")
    problem, _ = build_problem(Network((slab,), work=(done("F0", "2020"),)), scenario, model)
    assert problem.cells.surfaces[problem.cells.surface[problem.start.cell[0]]] == "AC"


@pytest.mark.parametrize("days", [["2020"], ["2020-06"], ["2020", "2020-06"]])
def test_work_is_priced_once_at_the_state_that_it_found(days):
    by_state = replace(OVERLAY, unit_cost=(10.0, 30.0))
    work = [done("b", day) for day in days]
    result = planned([rating("b", "2020-04", 20)], work, actions=(by_state,))
    assert sum(one.cost for one in result.work_done) == 3000


@pytest.mark.parametrize(("carry_over", "left"), [(False, 1000), (True, 500)])
def test_money_that_would_carry_over_also_makes_good_an_excess(carry_over, left):
    work = [done("a", "2020", cost=1500.0)]
    result = planned(work=work, years=3, budget=1000.0, carry_over=carry_over)
    assert result.budget == (0, left, 1000)


def test_a_budget_that_is_nearly_spent_is_not_taken_for_a_slip():
    result = planned(work=[done("a", "2020", cost=1990.0)], budget=2000.0)
    assert "budget_buys_nothing" not in {notice.code for notice in result.warnings}


def test_a_construction_date_counts_as_work_does():
    def rebuilt(day):
        facility = replace(section("a", state=2), constructed=PartialDate.parse(day))
        scenario = coin_scenario(committed=(CommittedWork("overlay", 2020, "a"),))
        return plan(Network((facility,)), scenario, COIN, Options(runs=0))

    assert actions_of(rebuilt("2020-03")) == ["do_nothing"]
    assert notices_of(rebuilt("2021-03")) == {"records_after_date": {"count": 1, "year": 2020}}


@pytest.mark.parametrize(
    "rules", [{"max_runways_closed": 1}, {"not_together": (("A", "B"),)}], ids=["most", "pair"]
)
def test_a_finished_project_settles_its_pin_and_counts_as_a_closure(rules):
    runways = tuple(section(name, name.upper(), state=2, use="runway") for name in "ab")
    capital = CapitalRules(2, pinned=(PinnedProject("A", 2020, ("a",)),), **rules)
    scenario = coin_scenario(years=2, max_share=(1.0, 0.6), capital=capital)
    network = Network(runways, work=(done("a", "2020-06"),))
    programme = capital_programme(network, scenario, COIN, Options(runs=10))
    assert [(project.branch, project.year) for project in programme.projects] == [("B", 2021)]


def test_the_usual_budgets_of_a_study_reach_past_what_is_spent():
    network = Network((section("a"), section("b")), work=(done("a", "2020", cost=50_000.0),))
    curve = budget_curve(network, coin_scenario(), COIN, Options(runs=2))
    assert (curve.points[-2].budget, curve.points[-2].standards_met) == (51_000, True)
    assert [notice.code for notice in curve.basis.warnings] == ["work_already_done"]


def test_later_work_may_be_committed_on_the_surface_that_finished_work_left():
    network, scenario, model = random_case(0, facilities=1)
    network = Network((replace(network.facilities[0], surface="PCC"),), work=(done("F0", "2020"),))
    scenario = replace(scenario, committed=(CommittedWork("patch", 2022, "F0"),))
    result = plan(network, scenario, model, Options(runs=2, compare=False))
    assert result.facilities[0].action_chance["patch"][2] == 1
