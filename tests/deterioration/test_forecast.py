import math
import subprocess
import sys
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy import integrate, stats

from keelplan.deterioration.backtest import backtest, score
from keelplan.deterioration.fit import fit
from keelplan.deterioration.forecast import forecast
from keelplan.deterioration.history import records_until
from keelplan.deterioration.model import Band, Duration, Model, Noise
from keelplan.deterioration.outlook import outlook
from keelplan.deterioration.projection.reading import NO_READING
from keelplan.deterioration.start import Condition, start_conditions
from keelplan.deterioration.transitions import transition_probabilities
from keelplan.notices import InputError
from tests.deterioration.simulated import ACTIONS, MIN_PCI, TRUTH, facility, joined, simulate

FIRST, SECOND = (stats.weibull_min(shape, scale=scale) for scale, shape in TRUTH)
MODEL = Model(
    tuple(
        Duration(
            state,
            ("AC",),
            {"intercept": math.log(scale), "action=seal": 0.7},
            {"intercept": math.log(shape)},
        )
        for state, (scale, shape) in enumerate(TRUTH, 1)
    )
)
STATES_ONLY = replace(MODEL, noise=Noise((Band(0, 0, NO_READING),) * 2, doubt=1e-9))
MIDPOINT = replace(MODEL, method="midpoint")


def chances(network, year, model=MODEL, start_year=None):
    found = forecast(network, model, MIN_PCI, ACTIONS, date(year, 1, 1), start_year)
    return np.array([row.state_probability for row in found.facilities]).squeeze()


def start(network, year, model=MODEL):
    return start_conditions(network, model, MIN_PCI, ACTIONS, year)


def rated(pci, **fields):
    return facility("a", ("2005-01-01", pci), constructed="2000-01-01", **fields)


@pytest.mark.parametrize("model", [STATES_ONLY, MIDPOINT])
def test_from_a_known_age_it_is_the_weibulls_own_arithmetic(model):
    second, _ = integrate.quad(lambda u: FIRST.pdf(u) * SECOND.sf(12 - u), 5, 12)
    expected = np.array([FIRST.sf(12), second]) / FIRST.sf(5)
    assert chances(rated(90), 2012, model)[:2] == pytest.approx(expected, abs=1e-3)


def test_minor_work_since_the_last_rating_acts_for_one_year():
    sealed = rated(90, work=[("2006-01-01", "seal")])
    years = [(5, None), (6, "seal"), (7, None)]
    stays = [transition_probabilities(MODEL, {"surface": "AC"}, 1, *year)[0, 0] for year in years]
    assert chances(sealed, 2008, STATES_ONLY)[0] == pytest.approx(math.prod(stays), abs=1e-3)


def test_a_pci_low_in_its_band_drops_sooner_in_the_forecast_and_in_the_plans_start():
    high, low = (chances(rated(pci), 2008)[0] for pci in (97, 78))
    assert high > chances(rated(90), 2008, STATES_ONLY)[0] > low + 0.15
    young, old = (start(rated(pci), 2005).conditions[0].ages[0] for pci in (97, 78))
    assert young < 5 < old


@pytest.mark.parametrize(
    ("pci", "built", "state"), [(95, "1980", 1), (65, "2004", 2), (30, "2004", 3)]
)
def test_a_surprising_rating_is_believed(pci, built, state):
    network = facility("a", ("2005-01-01", pci), constructed=built)
    assert chances(network, 2005)[state - 1] > 0.8


def test_major_work_after_the_last_rating_renews_and_later_records_are_not_used():
    network = rated(30, work=[("2007-01-01", "overlay")])
    assert chances(network, 2010)[0] == pytest.approx(FIRST.sf(3), abs=0.02)
    earlier = forecast(network, MODEL, MIN_PCI, ACTIONS, date(2006, 1, 1))
    assert earlier.facilities[0].state_probability[2] > 0.98
    assert [notice.code for notice in earlier.warnings] == ["records_after_date"]


def test_a_given_state_is_carried_by_the_planners_yearly_transitions():
    network = facility("a", ("2000", 10), state=1, age_in_state=4)
    now, then = transition_probabilities(MODEL, {"surface": "AC"}, 1, [4, 5])
    entered = transition_probabilities(MODEL, {"surface": "AC"}, 2, 0)[0]
    expected = now[0] * then + now[1] * entered + [0, 0, now[2]]
    assert chances(network, 2017, start_year=2015) == pytest.approx(expected)
    assert start(network, 2015).conditions == (Condition("a", (1,), (4,), (1.0,)),)


def test_the_midpoint_method_starts_from_the_last_known_state_aged_to_the_start():
    known = facility("a", ("2004-01-01", 90), ("2008-01-01", 70), constructed="2000")
    unknown = facility("b", ("2008-01-01", 70))
    found = start(joined(known, unknown), 2012, MIDPOINT)
    assert [(c.states, c.ages) for c in found.conditions] == [((2,), (6,)), ((2,), (4,))]
    assert {notice.code for notice in found.warnings} == {"last_known_state", "unknown_entry"}


def test_it_does_so_too_where_one_survey_leaves_only_the_published_model():
    network = facility("a", ("2008-01-01", 70))
    model = fit(network, MIN_PCI, ACTIONS, method="midpoint")
    assert model.method == "published"
    assert start(network, 2012, model).conditions == (Condition("a", (2,), (4,), (1.0,)),)


@pytest.mark.parametrize("pci", [96, 88, 72, 60])
def test_the_plans_start_agrees_with_the_forecast_then_and_later(pci):
    (condition,) = start(rated(pci), 2008).conditions
    cells = list(zip(condition.states, condition.ages, condition.probabilities, strict=True))
    now = [sum(p for s, _, p in cells if s == state) for state in (1, 2, 3)]
    assert now == pytest.approx(chances(rated(pci), 2008), abs=0.005)
    later = sum(
        p * chances(facility("a", state=s, age_in_state=age), 2012, start_year=2008)
        for s, age, p in cells
    )
    assert later == pytest.approx(chances(rated(pci), 2012), abs=0.05)


def test_a_facility_with_no_records_is_taken_to_be_like_its_branch():
    network = joined(rated(30), facility("b"), facility("c", ("2005", 99), branch="T"))
    found = start(network, 2006)
    assert found.conditions[1].probabilities[-1] > 0.95
    assert [notice.code for notice in found.warnings] == ["no_condition_on_file"]


def test_pavement_with_no_records_at_all_ages_from_the_scenario_s_start():
    found = chances(facility("a"), 2020, STATES_ONLY, start_year=2010)
    assert found[0] == pytest.approx(FIRST.sf(10), abs=0.005)


def test_a_model_that_cannot_serve_is_refused_with_every_cause():
    traffic = replace(MODEL.durations[0], log_scale={"intercept": 2.0, "traffic": 0.1})
    model = replace(MODEL, durations=(traffic, MODEL.durations[1]), min_pci=(80, 60))
    with pytest.raises(InputError) as refusal:
        chances(joined(rated(90), facility("b", surface="PCC", state=5)), 2010, model)
    assert [notice.code for notice in refusal.value.notices] == [
        "model_states_differ",
        "surface_not_modelled",
        "covariate_missing",
        "state_out_of_range",
    ]


def test_pci_in_the_worst_state_falls_as_variously_as_in_the_state_above():
    found = outlook(rated(40), MIDPOINT, MIN_PCI, ACTIONS, date(2005, 1, 1), years=2)
    (worn,) = found.facilities
    stays = SECOND.ppf([0.1, 0.9]) * TRUTH[1][0] / SECOND.median()
    assert [worn.pci.low[2], worn.pci.high[2]] == pytest.approx(40 - 2 * 25 / stays, abs=0.7)


def test_remaining_life_has_the_weibulls_quantiles():
    network = facility("a", state=2, age_in_state=0)
    life = outlook(network, MODEL, MIN_PCI, ACTIONS, date(2020, 1, 1)).facilities[0].remaining_life
    assert (life.low, life.median, life.high) == pytest.approx(SECOND.ppf([0.1, 0.5, 0.9]), abs=0.3)


def test_the_outlook_starts_at_the_rating_and_agrees_with_the_forecast():
    (found,) = outlook(rated(88), MODEL, MIN_PCI, ACTIONS, date(2005, 1, 1)).facilities
    assert found.pci.expected[0] == pytest.approx(88, abs=0.5)
    assert found.state_probability_by_year[8] == pytest.approx(chances(rated(88), 2013), abs=0.02)


def test_the_pci_band_holds_about_80_percent_of_later_ratings():
    network = simulate(500, 1, built=(1995, 2001))
    known = records_until(network, date(2006, 1, 1))
    found = outlook(known, fit(known, MIN_PCI, ACTIONS), MIN_PCI, ACTIONS, date(2009, 6, 1))
    later = {i.facility_id: i.pci for i in network.inspections if i.date.year == 2009}
    inside = [
        row.pci.low[0] - 1 <= later[row.facility_id] <= row.pci.high[0] + 1
        for row in found.facilities
        if later[row.facility_id] > 50
    ]
    assert 0.75 < np.mean(inside) < 0.97


def test_the_fit_learns_whether_the_place_in_the_band_says_anything():
    telling, random = (
        fit(simulate(600, 2, pci=pci), MIN_PCI, ACTIONS) for pci in ("linear", "random")
    )
    assert telling.noise.band(1).scatter <= 3
    assert random.noise.band(1).scatter >= 20


def test_the_brier_score_and_calibration_by_hand():
    given, truth = np.array([[0.75, 0.25], [0.75, 0.25]]), np.eye(2)
    found = score("guess", given, truth, truth)
    assert found.brier == pytest.approx((0.125 + 1.125) / 2)
    assert [(b.forecast, b.observed, b.count) for b in found.calibration] == [
        (0.25, 0.5, 2),
        (0.75, 0.5, 2),
    ]


def test_the_backtest_sees_nothing_after_its_cutoff_and_ranks_the_true_model_first():
    network = simulate(400, 3, noise=2)
    result = backtest(network, MIN_PCI, ACTIONS, cutoff=date(2007, 1, 1))
    brier = {score.name: score.brier for score in result.scores}
    assert brier["interval"] < brier["midpoint"] < brier["persistence"]
    assert brier["interval"] < min(brier["markov_chain"], brier["family_curve"])
    assert (result.ratings, round(result.mean_years_ahead)) == (400, 4)
    shorter = records_until(network, date(2011, 1, 1))
    assert backtest(shorter, MIN_PCI, ACTIONS, cutoff=date(2007, 1, 1)) == result


def test_the_backtest_leaves_out_renewed_facilities_and_refuses_to_score_nothing():
    ratings = (("2004", 70), ("2008", 60))
    renewed = facility("a", *ratings, work=[("2006", "overlay")])
    assert backtest(joined(renewed, facility("b", *ratings)), MIN_PCI, ACTIONS).ratings == 1
    with pytest.raises(InputError, match="nothing_to_score"):
        backtest(renewed, MIN_PCI, ACTIONS)


def test_planning_from_a_model_loads_no_fitting_library():
    modules = ", ".join(
        f"keelplan.deterioration.{name}" for name in ("start", "forecast", "outlook")
    )
    code = f"import sys, {modules}; print(*{{'scipy', 'statsmodels', 'pandas'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
