"""Pavement here never wears, so every answer can be worked out on paper. An overlay is 10 a m2."""

from dataclasses import replace

import pytest

from keelplan.deterioration.model import Duration, Model
from keelplan.network.actions import Action
from keelplan.network.records import Facility, Network
from keelplan.notices import InputError
from keelplan.planning.capital.programme import capital_programme
from keelplan.planning.options import Options
from keelplan.planning.scenario import (
    CapitalRules,
    CommittedWork,
    ForbiddenWork,
    PinnedProject,
    Scenario,
)

LASTING = Model((Duration(1, ("AC",), {"intercept": 40.0}, {"intercept": 0.0}),))
SCENARIO = Scenario(
    2030,
    years=3,
    min_pci=(56,),
    max_share=(1, 0),
    actions=(Action("overlay", "major", ("AC",), 10),),
)


def worn(name, area_m2, state=2, **more):
    return Facility(name, name[0], "AC", area_m2, "runway", state=state, age_in_state=0, **more)


def sound(name, area_m2):
    return worn(name, area_m2, state=1)


def programme(facilities, scenario=SCENARIO, model=LASTING, runs=2, **rules):
    scenario = replace(scenario, capital=CapitalRules(**rules))
    return capital_programme(Network(tuple(facilities)), scenario, model, Options(runs=runs))


def listed(result):
    return [(p.year, [work.facility_id for work in p.work], p.cost) for p in result.projects]


def test_with_no_rules_the_programme_is_the_plan_and_adds_nothing():
    result = programme(
        [worn("A1", 100), sound("A2", 500), worn("A3", 50), worn("B1", 30)],
        federal_share=0.9,
        state_share=0.05,
    )
    assert listed(result) == [(2030, ["A1", "A3"], 1500), (2030, ["B1"], 300)]
    first = result.projects[0]
    assert (first.federal_cost, first.state_cost, first.local_cost) == pytest.approx((1350, 75, 75))
    assert (first.chance_needed, result.packaging.added_cost, result.status) == (1, 0, "optimal")


@pytest.mark.parametrize("rule", [{"max_runways_closed": 1}, {"not_together": (("A", "B"),)}])
def test_closure_rules_delay_the_smaller_runway_at_a_years_inflation(rule):
    result = programme(
        [worn("A1", 100), worn("B1", 300)], replace(SCENARIO, inflation_rate=0.1), **rule
    )
    assert listed(result) == [(2030, ["B1"], 3000), (2031, ["A1"], pytest.approx(1100))]
    assert result.packaging.added_cost == pytest.approx(100)
    assert result.packaging.programme_breach_rate == pytest.approx(1 / 6)
    assert [year.runways_closed for year in result.years] == [("B",), ("A",), ()]
    assert "programme_misses_standards" in [warning.code for warning in result.warnings]


def test_work_that_no_year_can_close_for_is_listed():
    result = programme([worn("A1", 100), worn("B1", 300)], years=1, max_runways_closed=1)
    (left,) = result.left_out
    assert (left.facility_ids, left.cost, left.obstacle) == (("A1",), 1000, "closures")


def test_a_small_project_is_filled_out_to_the_minimum():
    result = programme([worn("A1", 100), sound("A2", 60), sound("A3", 500)], min_project_cost=1500)
    assert listed(result) == [(2030, ["A1", "A2"], 1600)]
    assert result.packaging.added_cost == pytest.approx(600)
    assert result.projects[0].share_needed == pytest.approx(100 / 160)


def test_work_too_small_to_be_worth_filling_out_stays_outside_the_projects():
    result = programme([worn("A1", 10), sound("A2", 5000)], min_project_cost=1500)
    assert (result.projects, result.left_out[0].obstacle) == ((), "min_project_cost")
    assert result.years[0].other_major_cost == 100


def test_each_years_projects_and_closures_fit_its_budget():
    scenario = replace(SCENARIO, budget=1100, closure_cost=100)
    result = programme([worn("A1", 100), worn("B1", 90), worn("C1", 80)], scenario)
    assert [cost for *_, cost in listed(result)] == [1100, 1000, 900]


def test_carry_over_saves_up_for_a_project():
    scenario = replace(SCENARIO, budget=400, carry_over=True)
    pin = PinnedProject("A", 2032, ("A1",))
    assert listed(programme([worn("A1", 120)], scenario, pinned=(pin,))) == [(2032, ["A1"], 1200)]


def test_neighbours_in_the_inventory_share_a_project():
    facilities = [worn("A1", 10), worn("A2", 20), sound("A3", 30), worn("A4", 40)]
    assert listed(programme(facilities, grouping="neighbours")) == [
        (2030, ["A1", "A2"], 300),
        (2030, ["A4"], 400),
    ]


def test_shapes_say_who_is_a_neighbour_where_there_are_any():
    def square(x):
        ring = [[x, 0], [x + 0.001, 0], [x + 0.001, 0.001], [x, 0.001], [x, 0]]
        return {"type": "Polygon", "coordinates": [ring]}

    facilities = [worn(f"A{n}", 10, shape=square(x)) for n, x in enumerate([0, 0.005, 0.001], 1)]
    assert [ids for _, ids, _ in listed(programme(facilities, grouping="neighbours"))] == [
        ["A1", "A3"],
        ["A2"],
    ]


def test_whole_branch_projects_cover_the_branch():
    result = programme([worn("A1", 10), sound("A2", 90)], replace(SCENARIO, whole_branch=True))
    assert listed(result) == [(2030, ["A1", "A2"], 1000)]


def test_a_pin_moves_a_project_and_a_commitment_keeps_its_year():
    scenario = replace(SCENARIO, committed=(CommittedWork("overlay", 2031, "B1"),))
    result = programme(
        [worn("A1", 10), sound("B1", 20)], scenario, pinned=(PinnedProject("A", 2032),)
    )
    assert listed(result) == [(2031, ["B1"], 200), (2032, ["A1"], 100)]
    assert [(p.committed, p.pinned) for p in result.projects] == [(True, False), (False, True)]
    assert result.packaging.added_cost == 0


@pytest.mark.parametrize(
    ("options", "rules", "named"),
    [
        ({"budget": (5000, 1500, 0)}, {}, "needs 2,000 where the budget has 1,500"),
        ({}, {"max_runways_closed": 1}, "more runways than the limit of 1"),
        ({}, {"not_together": (("A", "B"),)}, "closes A and B together"),
        ({"forbidden": (ForbiddenWork(years=(2031,), branch="B"),)}, {}, "B1 is pinned to 2031"),
    ],
)
def test_pins_that_break_a_rule_are_refused_by_name(options, rules, named):
    pins = (PinnedProject("A", 2031), PinnedProject("B", 2031))
    with pytest.raises(InputError, match=named):
        programme(
            [worn("A1", 100), worn("B1", 100)], replace(SCENARIO, **options), pinned=pins, **rules
        )


def test_the_chance_that_a_project_is_needed_is_the_chance_of_wear():
    """Half drop each year. A standard of 80% worn lets one wait until it has dropped."""
    halving = Model((Duration(1, ("AC",), {"intercept": 0.3665129}, {"intercept": 0.0}),))
    scenario = replace(SCENARIO, years=2, max_share=(1, 0.8))
    pin = PinnedProject("A", 2031, ("A1",))
    result = programme([sound("A1", 100)], scenario, halving, runs=400, pinned=(pin,))
    assert result.projects[0].chance_needed == pytest.approx(0.5, abs=0.08)
    assert result.packaging.added_cost == pytest.approx(
        1000 * (1 - result.projects[0].chance_needed)
    )


def test_sound_pavement_is_not_renewed_to_make_up_for_a_delayed_project():
    wearing = Model((Duration(1, ("AC",), {"intercept": 9.0}, {"intercept": 0.0}),))
    scenario = replace(SCENARIO, max_share=(1, 0.05))
    pin = PinnedProject("A", 2031)
    result = programme([worn("A1", 100), sound("A2", 900)], scenario, wearing, pinned=(pin,))
    assert [year.other_major_cost for year in result.years] == [0, 0, 0]
    assert result.packaging.programme_cost == 1000


def test_a_programme_says_so_when_the_budget_leaves_needs_out_of_the_plan():
    result = programme([worn("A1", 100)], replace(SCENARIO, budget=0.0))
    assert (result.projects, result.left_out) == ((), ())
    codes = [warning.code for warning in result.warnings]
    assert codes == ["implausible_duration", "plan_misses_standards"]


def test_work_that_others_pay_for_keeps_to_its_year():
    free = replace(SCENARIO, actions=(Action("overlay", "major", ("AC",), 0),))
    assert [project.year for project in programme([worn("A1", 100)], free).projects] == [2030]
