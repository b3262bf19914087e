"""Lasting effects, life factors and partial restoration, in the history, fit and forecast."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from keelplan.condition.airport import network_condition
from keelplan.deterioration.backtest import backtest
from keelplan.deterioration.fit import fit
from keelplan.deterioration.forecast import forecast
from keelplan.deterioration.history import read_history
from keelplan.deterioration.likelihood.interval import IntervalLikelihood
from keelplan.deterioration.likelihood.predictors import predictors_of
from keelplan.deterioration.likelihood.spells import SpellLikelihood
from keelplan.deterioration.model import Band, Duration, Model, Noise
from keelplan.deterioration.outlook import outlook
from keelplan.deterioration.projection.reading import NO_READING
from keelplan.deterioration.start import Condition, start_conditions
from keelplan.deterioration.support import missing_effects, weak_effects, with_assumed_effects
from keelplan.deterioration.upkeep import work_windows
from keelplan.network.actions import Action
from keelplan.network.dates import PartialDate
from keelplan.network.records import Facility, Inspection, Network, Work
from keelplan.planning.scenario import Scenario
from tests.deterioration.simulated import MIN_PCI, OVERLAY, TRUTH, day, facility, joined, simulate

SEAL = Action("seal", "minor", ("AC",), 1.0, lasts_years=3, life_factor=2.0)
FOG = Action("fog", "minor", ("AC",), 1.0, lasts_years=5, life_factor=1.25)
REPAIR = Action("repair", "major", ("AC",), 9.0, restores_to=2)
ACTIONS = (OVERLAY, REPAIR, SEAL, FOG)
MODEL = Model(
    tuple(Duration(s, ("AC",), {"intercept": math.log(10)}, {"intercept": 0.0}) for s in (1, 2)),
    noise=Noise((Band(0, 0, NO_READING),) * 2, doubt=1e-9),
)
"""Each state is left at a rate of 0.1 a year: 0.05 under a seal, and 0.08 under a fog."""


def staying(network, year, state=1, known=None):
    """The chance of `state` on 1 January, by `forecast` or by the `outlook` from `known`."""
    inputs = network, MODEL, MIN_PCI, ACTIONS, date(known or year, 1, 1), 2020
    if known:
        return outlook(*inputs).facilities[0].state_probability_by_year[year - known][state - 1]
    return forecast(*inputs).facilities[0].underlying_probability[state - 1]


def rated_or_given(given, *work):
    """In state 1 as 2020 begins."""
    if given:
        return facility("a", work=work, state=1)
    return facility("a", ("2020-01-01", 90), constructed="2015", work=work)


def flagged(network, major):
    return replace(network, work=tuple(replace(done, major=major) for done in network.work))


@pytest.mark.parametrize("given", [False, True])
@pytest.mark.parametrize(
    ("work", "hazard"),
    [
        ([], 0.6),
        ([("2020-01-01", "seal")], 3 * 0.05 + 3 * 0.1),
        ([("2019-08", "seal")], 2 * 0.05 + 4 * 0.1),
        ([("2017-08", "seal")], 0.6),
        ([("2019-08", "seal"), ("2019-09", "fog")], 2 * 0.05 + 2 * 0.08 + 2 * 0.1),
        ([("2018-08", "fog"), ("2019-06", "overlay")], 0.6),
    ],
)
def test_six_years_of_wear_after_the_work_on_file(given, work, hazard):
    network = rated_or_given(given, *work)
    assert staying(network, 2026) == pytest.approx(math.exp(-hazard), abs=5e-4)
    assert staying(network, 2026, known=2021) == pytest.approx(math.exp(-hazard), abs=0.01)


@pytest.mark.parametrize("given", [False, True])
@pytest.mark.parametrize("known", [None, 2020])
def test_the_effect_holds_in_the_state_that_it_drops_to(given, known):
    long_seal = replace(SEAL, lasts_years=10)
    inputs = rated_or_given(given, ("2020-01-01", "seal")), MODEL, MIN_PCI, (OVERLAY, long_seal)
    if known:
        (found,) = outlook(*inputs, date(2020, 1, 1), 2020).facilities
        chances = found.state_probability_by_year[10]
    else:
        chances = forecast(*inputs, date(2030, 1, 1), 2020).facilities[0].underlying_probability
    assert chances[1] == pytest.approx(0.5 * math.exp(-0.5), abs=0.015)  # Poisson: one drop.


def test_work_like_the_papers_still_adds_up_where_it_overlaps():
    plain = [replace(action, lasts_years=1, life_factor=None) for action in (SEAL, FOG)]
    network = rated_or_given(False, ("2019", "fog"), ("2019", "seal"))
    (life,) = read_history(network, MIN_PCI, plain).present
    assert work_windows(life, ["fog", "seal"]) == [(2019.5, 2020.5, 0), (2019.5, 2020.5, 1)]


def test_a_jump_to_new_ends_the_effect():
    network = facility("a", ("2018", 55), ("2020", 99), work=[("2017", "fog")])
    assert read_history(network, MIN_PCI, ACTIONS).present[0].minor_work == ()


def test_an_effect_that_runs_into_the_plan_does_not_also_make_the_start_younger():
    ageing = replace(
        MODEL, durations=tuple(replace(d, log_shape={"intercept": 1.0}) for d in MODEL.durations)
    )
    plain, sealed = (
        start_conditions(rated_or_given(False, *work), ageing, MIN_PCI, ACTIONS, 2020).conditions[0]
        for work in ([], [("2020-01-01", "seal")])
    )
    assert sealed.ages == plain.ages
    assert sealed.probabilities == pytest.approx(plain.probabilities, abs=1e-6)


def test_a_life_factor_holds_only_where_a_duration_has_no_term():
    first, second = MODEL.durations
    own = replace(first, log_scale={**first.log_scale, "action=seal": 0.1})
    concrete = replace(first, surfaces=("PCC",))
    model = Model((own, second, concrete), covariance=tuple(map(tuple, np.eye(7))))
    found = with_assumed_effects(model, [SEAL])
    assert [d.log_scale.get("action=seal") for d in found.durations] == [0.1, math.log(2), None]
    assert np.diag(found.covariance).tolist() == [1, 1, 1, 1, 0, 1, 1, 1]


def test_assumed_effects_get_one_notice():
    (notice,) = missing_effects(MODEL, ACTIONS)
    assert notice.code == "effects_assumed"
    assert "seal and fog" in notice.message
    assert not list(missing_effects(with_assumed_effects(MODEL, ACTIONS), ACTIONS))


@pytest.mark.parametrize("likelihood", [IntervalLikelihood, SpellLikelihood])
def test_the_likelihood_of_a_restored_and_sealed_life(likelihood):
    work = [("2010-01-01", "repair"), ("2012-01-01", "seal")]
    lives = read_history(facility("a", ("2018-01-01", 60), work=work), MIN_PCI, ACTIONS).lives
    model = with_assumed_effects(MODEL, ACTIONS)
    (value,), _ = likelihood(lives, 3, model.actions)(predictors_of(model, lives))
    assert value == pytest.approx(-(3 * 0.05 + 5 * 0.1), abs=1e-3)


def test_a_restoration_begins_a_life_in_its_state():
    network = facility("a", ("2018", 40), work=[("2020-01-01", "repair")])
    assert staying(network, 2025, state=2) == pytest.approx(math.exp(-0.5), abs=1e-3)
    (shown,) = network_condition(network, Scenario(2021, actions=ACTIONS)).facilities
    assert (shown.pci, shown.state, shown.renewed) == (75, 2, "2020-01-01")


@pytest.mark.parametrize("method", [None, "midpoint"])
def test_a_restoration_in_the_first_year_is_a_renewal_to_its_state(method):
    network = facility("a", ("2018", 40), work=[("2020-06", "repair")])
    start = start_conditions(network, replace(MODEL, method=method), MIN_PCI, ACTIONS, 2020)
    assert start.conditions == (Condition("a", (2,), (0,), (1.0,), months=12, renewed=True),)


@pytest.mark.parametrize(("pci", "shown", "rated_since"), [(70, 70, 1), (40, 75, 0)])
def test_a_rating_in_the_year_of_a_restoration_follows_it_if_as_good(pci, shown, rated_since):
    network = facility("a", ("2020-05", pci), work=[("2020", "repair")])
    assert len(read_history(network, MIN_PCI, ACTIONS).present[0].ratings) == rated_since
    assert network_condition(network, Scenario(2021, actions=ACTIONS)).facilities[0].pci == shown


@pytest.mark.parametrize(("pcis", "state"), [((90, 85), 1), ((77, 70), 2)])
def test_two_ratings_that_show_a_restoration_did_better_are_believed(pcis, state):
    network = facility("a", *zip(("2021", "2023"), pcis, strict=True), work=[("2020", "repair")])
    assert read_history(network, MIN_PCI, ACTIONS).present[0].first_state == state


@pytest.mark.parametrize(
    ("major", "state", "warned"), [(True, 1, False), (False, 3, False), (None, 3, True)]
)
@pytest.mark.parametrize("given", [None, 3])
def test_work_that_the_catalog_lacks(major, state, warned, given):
    network = flagged(facility("a", ("2018", 40), work=[("2020-06", "OL-AS")], state=given), major)
    (start,) = start_conditions(network, MODEL, MIN_PCI, ACTIONS, 2020).conditions
    (shown,) = network_condition(network, Scenario(2020, actions=ACTIONS)).facilities
    assert start.likeliest_state == shown.state == state
    codes = {notice.code for notice in read_history(network, MIN_PCI, ACTIONS).warnings}
    assert ("work_not_in_scenario" in codes) == warned


def test_a_backtest_does_not_score_across_major_work_that_the_catalog_lacks():
    renewed = facility("x", ("2005", 40), ("2013", 95), work=[("2011", "OL-AS")])
    network = simulate(20, 1)
    counts = [
        backtest(one, MIN_PCI, ACTIONS, cutoff=date(2010, 1, 1)).ratings
        for one in (network, joined(network, flagged(renewed, True)))
    ]
    assert counts == [20, 20]


def treated_history(count, seed, factor, chance_of_seal, surveys):
    """Month by month. A seal lasts three calendar years. A rating in state 3 may bring a repair."""
    rng = np.random.default_rng(seed)
    facilities, inspections, work = [], [], []
    for name in map(str, range(count)):
        built = int(rng.integers(1995, 2003))
        facilities.append(Facility(name, "R", "AC", 100.0, constructed=day(built)))
        state, rated, months, sealed_until, left = 1, 1, 0, 0, rng.exponential()
        for year, month in ((y, m) for y in range(built, 2025) for m in range(12)):
            may_seal = month == 0 and year >= max(sealed_until, built + 1)
            if month == 0 and year - 1 in surveys and rated == 3 and rng.random() < 0.3:
                work.append(Work(name, day(year), "repair"))
                state, months, sealed_until, left = 2, 0, 0, rng.exponential()
            elif may_seal and rng.random() < chance_of_seal(left):
                work.append(Work(name, day(year), "seal"))
                sealed_until = year + 3
            if month == 11 and year in surveys:
                rated = state
                inspections.append(Inspection(name, day(year + 11 / 12), (88, 63, 35)[state - 1]))
            if state < 3:
                scale, shape = TRUTH[state - 1]
                scale *= 12 * (factor if year < sealed_until else 1)
                left -= ((months + 1) / scale) ** shape - (months / scale) ** shape
                months += 1
                if left < 0:
                    state, months, left = state + 1, 0, rng.exponential()
    return Network(tuple(facilities), tuple(inspections), tuple(work))


@pytest.mark.parametrize(("method", "gap"), [("interval", 3), ("midpoint", 1)])
@pytest.mark.parametrize("assumed", [None, 2.2])
def test_a_fit_recovers_lasting_effects_among_restorations(method, gap, assumed):
    network = treated_history(600, 1, 1.6, lambda _: 0.2, range(1995, 2025, gap))
    actions = (REPAIR, replace(SEAL, life_factor=assumed))
    model = fit(network, MIN_PCI, actions, method=method, covariates=[])
    for state, truth in enumerate(TRUTH, 1):
        plain, sealed = (model.weibull(state, {"surface": "AC"}, name) for name in (None, "seal"))
        assert (plain.scale, plain.shape) == pytest.approx(truth, rel=0.13)
        assert sealed.scale / plain.scale == pytest.approx(1.6, rel=0.13)


@pytest.mark.parametrize("failing", [True, False])
def test_thirty_sections_sealed_for_a_reason_make_neither_harm_nor_a_miracle(failing):
    network = treated_history(
        30, 2, 1.15, lambda left: 0.6 * ((left < 0.4) == failing), range(2004, 2025, 3)
    )
    actions = (REPAIR, replace(SEAL, life_factor=1.15), FOG)
    model = fit(network, MIN_PCI, actions, prior="ordinary")
    for state in (1, 2):
        assert 1.05 < math.exp(model.duration(state, "AC").log_scale["action=seal"]) < 1.3
    assert model.actions == ("seal",)  # A fog is not on file, so it stays the scenario's to say.
    told = (*model.warnings, *missing_effects(model, actions), *weak_effects(model, ["seal"]))
    assert [n.code for n in told if "effect" in n.code or "action" in n.code] == ["effects_assumed"]


def test_work_under_the_papers_major_names_begins_a_life_and_is_not_said_to_be_left_out():
    work = Work("a", PartialDate(2020, 6), "asphalt_overlay")
    history = read_history(Network((Facility("a", "b", "APC", 100.0),), work=(work,)), (76, 51), ())
    assert history.present[0].began == work.date
    assert "work_not_in_scenario" not in {notice.code for notice in history.warnings}
