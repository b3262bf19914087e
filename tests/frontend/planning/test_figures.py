import json
import math
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from keelplan.deterioration.published import TABLE_4
from keelplan.network.records import Facility
from keelplan_frontend.briefing.families import families
from keelplan_frontend.design.charts import figure_data
from keelplan_frontend.design.formats import Units
from keelplan_frontend.figures.condition import branch_risk_figure, condition_figure
from keelplan_frontend.figures.costs import BAND, total_cost_figure, yearly_cost_figure
from keelplan_frontend.figures.deterioration import survival_figure, transition_figure
from tests.frontend.planning.made_up import FIRST_YEAR_ONLY, MARKUP, PLAN, SIMULATION

KEEL, CONCRETE = families(
    TABLE_4, [Facility("1", "R", "APC", 2, location="keel"), Facility("2", "R", "PCC", 1)]
)


def traces(figure):
    """By name, once Plotly has accepted every property."""
    return {trace.name: trace for trace in reversed(go.Figure(figure).data)}


def test_yearly_cost_stacks_the_actions_that_are_used():
    figure = yearly_cost_figure(PLAN, Units())
    drawn = traces(figure)
    assert set(drawn) == {"Overlay", "APC patching", BAND, "Budget"}
    assert drawn["Overlay"].x == (2030, 2031, 2032)
    assert drawn["Overlay"].y == (60_000, 30_000, 40_000)
    assert figure["layout"]["barmode"] == "stack"


def test_the_band_spans_nine_futures_in_ten_and_leaves_out_the_fixed_first_year():
    band = traces(yearly_cost_figure(PLAN, Units(currency="EUR")))[BAND]
    assert (band.x, list(band.base), band.y) == ((2031, 2032), [3_000, 0], (60_000, 70_000))
    assert band.customdata == ("€3k to €63k", "€0 to €70k")


def test_the_budget_holds_for_each_whole_year():
    budget = traces(yearly_cost_figure(PLAN, Units()))["Budget"]
    assert budget.x == (2029.5, 2030.5, 2030.5, 2031.5, 2031.5, 2032.5)
    assert budget.y == (70_000, 70_000, 70_000, 70_000, 80_000, 80_000)


def test_the_run_closest_to_the_mean_can_be_added():
    drawn = traces(yearly_cost_figure(PLAN, Units(), typical=True))
    assert drawn["One typical future"].y == (62_000, 3_000, 65_000)


def test_before_any_run_the_forecast_is_drawn_alone():
    drawn = traces(yearly_cost_figure(FIRST_YEAR_ONLY, Units()))
    assert {name: trace.y for name, trace in drawn.items()} == {
        "Expected cost": (62_000, 28_000, 30_000)
    }


@pytest.mark.parametrize("costs", [SIMULATION.run_costs, (5.0,) * 4, (2e15,) * 4])
def test_every_future_is_counted_once(costs):
    figure = total_cost_figure(replace(SIMULATION, run_costs=costs), Units())
    assert sum(traces(figure)["Cost"].y) == 4


def test_condition_is_weighted_by_area():
    best = traces(condition_figure(PLAN))["State 1 (PCI 76–100)"]
    assert best.x == ("Start", "2030", "2031", "2032")
    assert best.y == pytest.approx((0.75, 1, 0.85, 0.7))
    assert traces(condition_figure(PLAN, "9R"))["State 3 (PCI 0–50)"].y == (0, 0, 0, 0.2)


def test_a_branchs_risk_is_set_against_the_limit():
    drawn = traces(branch_risk_figure(PLAN.years, (0, 0.5, 0.25), 0.3))
    assert drawn["Chance"].y == (0, 0.5, 0.25)
    assert set(drawn["Your limit"].y) == {0.3}


def test_an_actions_name_stays_text():
    simulation = replace(SIMULATION, cost_by_action_and_year={MARKUP: (1, 2, 3)})
    actions = (replace(PLAN.actions[1], name=MARKUP),)
    plan = replace(PLAN, simulation=simulation, actions=actions)
    sent = json.dumps(figure_data(yearly_cost_figure(plan, Units())))
    assert "&lt;img" in sent
    assert "<img" not in sent


def test_transitions_follow_equation_6():
    drawn = traces(transition_figure(TABLE_4, KEEL, 1, "apc_patching"))
    for name, log_scale in (("", 1.8847), (" (after APC patching)", 1.8847 + 1.2113)):
        hazard = [(age / math.exp(log_scale)) ** 1.7702 for age in (5, 6)]
        stays = drawn[f"Stays in state 1{name}"].y[5]
        assert stays == pytest.approx(math.exp(hazard[0] - hazard[1]), abs=1e-5)
    plain = ("Stays in state 1", "Drops to state 2", "Drops to state 3")
    assert sum(drawn[name].y[12] for name in plain) == pytest.approx(1, abs=1e-5)
    assert len(transition_figure(TABLE_4, CONCRETE, 2)["data"]) == 2


def test_survival_is_the_weibull_curve():
    curve = traces(survival_figure(TABLE_4, [KEEL, CONCRETE], 1))["PCC"]
    left = dict(zip(curve.x, curve.y, strict=True))
    assert left[0] == 1
    assert left[20] == pytest.approx(math.exp(-((20 / math.exp(3.1883)) ** 1.6642)), abs=1e-4)
