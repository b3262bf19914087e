"""Inputs that can be planned, but were probably not meant."""

from dataclasses import replace

import pytest

from keelplan.network.records import Network
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from tests.planning.small_cases import COIN, coin_plan, coin_scenario, section


def messages(result, code):
    return [warning.message for warning in result.warnings if warning.code == code]


@pytest.mark.parametrize(
    ("budget", "warned"),
    [(4.0, True), (999.0, True), (1000.0, False), ((4.0, 4.0, 1000.0), False), (0.0, False)],
)
def test_a_budget_below_the_cheapest_job_is_warned_of(budget, warned):
    result = coin_plan([section("small"), section("large", area_m2=500.0)], budget=budget)
    found = messages(result, "budget_buys_nothing")
    assert ["the cheapest job costs 1,000" in message for message in found] == [True] * warned


def test_standards_listed_from_the_worst_state_up_are_warned_of_by_their_key():
    result = coin_plan([section("a")], max_share_by_branch={"runway": (0.05, 1.0)})
    keys = [warning.column for warning in result.warnings if warning.code == "standards_reversed"]
    assert keys == ["standards.branch.runway"]


def test_a_scale_typed_in_years_and_not_as_its_logarithm_is_warned_of():
    [duration] = COIN.durations
    model = replace(COIN, durations=(replace(duration, log_scale={"intercept": 10.0}),))
    result = plan(Network((section("a"),)), coin_scenario(), model, Options(runs=0))
    [message] = messages(result, "implausible_duration")
    assert "is 1.53e+04 years" in message  # e^10 ln 2
    assert not messages(coin_plan([section("a")]), "implausible_duration")
