"""A network, a scenario and a model that were not made for each other."""

from dataclasses import replace

import pytest

from keelplan.deterioration.model import Duration, Model
from keelplan.deterioration.published import published_model
from keelplan.network.actions import Action
from keelplan.network.records import Facility, Network
from keelplan.notices import InputError
from keelplan.planning.capital.programme import capital_programme
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.scenario import CommittedWork, Scenario, paper_scenario
from keelplan.planning.studies.delay import delay_cost
from tests.planning.small_cases import (
    COIN,
    OVERLAY,
    PATCH,
    actions_of,
    coin_plan,
    coin_scenario,
    section,
)

FIRST_YEAR = Options(runs=0)
BY_TRAFFIC = Model(
    (
        Duration(1, ("AC",), {"intercept": 2.0, "traffic": -0.1}, {}),
        Duration(1, ("PCC",), {"intercept": 3.0}, {}),
    )
)
SLAB = Facility("slab", "apron", "PCC", 100, state=1, age_in_state=0)


def codes(warnings):
    return [warning.code for warning in warnings]


def test_a_number_is_needed_only_where_a_duration_may_come_to_use_it():
    network = Network((section("a", attributes={"traffic": 3.0}), SLAB))
    rebuild = Action("rebuild", "major", ("PCC",), 20.0)
    scenario = coin_scenario(actions=(OVERLAY, rebuild))
    assert actions_of(plan(network, scenario, BY_TRAFFIC, FIRST_YEAR)) == ["overlay", "rebuild"]
    covering = coin_scenario(actions=(OVERLAY, replace(rebuild, becomes="AC")))
    with pytest.raises(InputError, match="traffic, which slab lack"):
        plan(network, covering, BY_TRAFFIC, FIRST_YEAR)


def test_a_word_among_numbers_takes_the_typical_value():
    model = replace(BY_TRAFFIC, typical_values={"traffic": 9.0})
    scenario = coin_scenario(max_share=(1.0, 0.4))
    word, number = (
        plan(Network((section("a", attributes={"traffic": value}),)), scenario, model, FIRST_YEAR)
        for value in ("heavy", 9.0)
    )
    assert word.expected_cost == number.expected_cost > 0


def test_misspelled_terms_are_warned_of():
    (duration,) = COIN.durations
    terms = {"intercept": 1.0, "action=pacth": 1.0, "location=kele": -0.3}
    model = Model((replace(duration, log_scale=terms),))
    network = Network((section("a", location="keel"),))
    result = plan(network, coin_scenario(actions=(OVERLAY, PATCH)), model, FIRST_YEAR)
    assert codes(result.warnings) == ["covariate_absent", "action_without_effect"]
    assert "Did you mean 'keel'?" in result.warnings[0].message


@pytest.mark.parametrize("surfaces", [("AC", "AAC"), ("AC", "JPCP")])
def test_with_no_actions_of_its_own_any_surface_is_renewed_at_the_papers_cost(surfaces):
    network = Network(tuple(Facility(s, s, s, 100, state=3, age_in_state=0) for s in surfaces))
    committed = (CommittedWork("asphalt_overlay", 2030, branch="AC"),)
    scenario = replace(paper_scenario(2030), years=1, committed=committed)
    result = plan(network, scenario, published_model(surfaces), FIRST_YEAR)
    assert (result.status, result.expected_cost) == ("optimal", pytest.approx(200 * 64.13))
    assert "actions_borrowed" in codes(result.warnings)


def test_studies_and_programmes_give_a_plan_s_warnings_about_the_model():
    network = Network((replace(SLAB, age_in_state=30),))
    given = network, Scenario(2030, years=2), published_model(), Options(runs=2)
    expected = codes(plan(*given).warnings)
    assert {"published_model", "implausible_effect"} <= set(expected)
    assert codes(delay_cost(*given).basis.warnings) == expected
    assert codes(capital_programme(*given).warnings) == expected


def test_a_method_that_cannot_see_the_risk_target_says_so():
    result = coin_plan([section("a")], method="fast", max_breach_chance=0.1)
    assert codes(result.warnings) == ["risk_target_ignored"]


def test_lists_serve_where_a_scenario_has_tuples():
    overlay = Action("overlay", "major", ["AC"], [10.0, 30.0])
    scenario = coin_scenario(years=2, actions=[overlay], budget=[3000, 1000], min_pci=[50])
    result = plan(Network((section("a", state=2),)), scenario, COIN, FIRST_YEAR)
    assert (result.expected_cost_by_year, result.min_pci) == ((3000, 1000), (50,))
