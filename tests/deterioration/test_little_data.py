"""Records that can barely be fitted give a usable model and say why it is weak."""

import math
import random
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelplan.deterioration.fit import fit
from keelplan.deterioration.fitting import regression
from keelplan.deterioration.forecast import forecast
from keelplan.deterioration.history import unrecorded_work
from keelplan.deterioration.outlook import outlook
from keelplan.deterioration.pooling import pool_models
from keelplan.deterioration.published import TABLE_4, published_model
from keelplan.deterioration.start import start_conditions
from keelplan.deterioration.support import weak_effects
from keelplan.deterioration.uncertainty import draw_model
from keelplan.files.folder import read_folder
from keelplan.files.mapping import ImportMapping
from keelplan.files.model_json import model_from_dict, model_to_dict
from keelplan.network.actions import PAPER_ACTIONS, Action
from keelplan.network.records import Network
from keelplan.notices import InputError
from tests.deterioration.simulated import ACTIONS, MIN_PCI, facility, joined, simulate

WAYS = [{}, {"prior": "none"}, {"method": "midpoint"}]


def codes(model):
    return {notice.code for notice in model.warnings}


def assert_sensible(model, **covariates):
    for surface in ("AC", "AAC", "APC", "PCC"):
        for state in (1, 2):
            weibull = model.weibull(state, {"surface": surface, **covariates})
            assert 2 < weibull.scale < 80
            assert 0.6 < weibull.shape < 6


def sound(count, **fields):
    ratings = (("2004", 95), ("2008", 90))
    return [facility(f"s{n}", *ratings, constructed="2000", **fields) for n in range(count)]


def test_with_no_history_the_published_model_is_given_and_labelled():
    model = fit(facility("a", surface="Gravel"), MIN_PCI, ACTIONS)
    assert (model.method, codes(model)) == ("published", {"published_model", "surface_borrowed"})
    assert model.weibull(1, {"surface": "Gravel"}) == TABLE_4.weibull(1, {"surface": "APC"})


def test_the_published_model_is_stretched_to_other_states():
    halves = published_model(min_pci=(88, 76, 51))
    upper, lower = (halves.weibull(state, {"surface": "APC"}).scale for state in (1, 2))
    assert upper + lower == pytest.approx(math.exp(2.2606))
    assert "states_rescaled" in codes(halves)


@pytest.mark.parametrize("way", WAYS)
def test_no_events(way):
    model = fit(joined(*sound(5)), MIN_PCI, ACTIONS, **way)
    assert "no_events" in codes(model)
    assert_sensible(model)
    assert model.weibull(1, {"surface": "AC"}).scale > math.exp(2.2606)


@pytest.mark.parametrize("way", WAYS)
def test_one_event(way):
    worn = facility("w", ("2004", 90), ("2008", 70), constructed="2000")
    model = fit(joined(worn, *sound(3)), MIN_PCI, ACTIONS, **way)
    assert "few_events" in codes(model)
    assert_sensible(model)
    assert 0 < model.duration(1, "AC").estimate("log_scale", "intercept").own_share < 0.95


@pytest.mark.parametrize("way", WAYS[1:])
def test_every_drop_at_one_age(way):
    alike = (facility(f"w{n}", ("2004", 90), ("2008", 70), constructed="2000") for n in range(4))
    model = fit(joined(*alike), MIN_PCI, ACTIONS, **way)
    assert "estimate_unbounded" in codes(model)
    assert_sensible(model)


@pytest.mark.parametrize("way", WAYS)
def test_separation(way):
    usual = simulate(80, 1, attributes=lambda rng: ({"base": "granular"}, 0))
    network = joined(usual, *sound(25, attributes={"base": "stabilised"}))
    model = fit(network, MIN_PCI, ACTIONS, covariates=["base"], search=False, **way)
    assert "separation" in codes(model)
    assert_sensible(model, base="stabilised")


@pytest.mark.parametrize("search", [True, False])
def test_collinear_covariates(search):
    def attributes(rng):
        inches = rng.uniform(2, 8)
        return {"inches": inches, "millimetres": 25.4 * inches, "same": 3.0}, 0.2 * (inches - 5)

    network = simulate(200, 2, attributes=attributes)
    names = ["inches", "millimetres", "same"]
    model = fit(network, MIN_PCI, ACTIONS, covariates=names, search=search)
    assert "collinear_covariates" in codes(model)
    assert len(model.columns) == 1
    assert_sensible(model)


def test_failure_to_converge_is_reported(monkeypatch):
    monkeypatch.setattr(regression, "_MOST_ITERATIONS", 0)
    assert "not_converged" in codes(fit(simulate(100, 3), MIN_PCI, ACTIONS))


def test_durations_unlike_pavement_are_reported():
    network = simulate(200, 4, ((0.2, 2), (7, 2)), built=(2000.5, 2001), surveys=(2001, 2005))
    assert "implausible_duration" in codes(fit(network, MIN_PCI, ACTIONS))


def test_a_covariate_far_outside_the_fitted_range_is_reported():
    def attributes(rng):
        return {"inches": (inches := rng.uniform(2, 8))}, 0.2 * (inches - 5)

    slip = facility("typed in mm", attributes={"inches": 127.0})
    model = fit(joined(simulate(100, 2, attributes=attributes), slip), MIN_PCI, ACTIONS)
    (warning,) = (notice for notice in model.warnings if notice.code == "implausible_duration")
    assert "typed in mm" in warning.message


def test_a_column_that_records_the_outcome_is_not_a_covariate_unless_named():
    def attributes(rng):
        shift = rng.normal(0, 0.5)
        return {"last_pci": 70 + 20 * shift}, shift

    network = simulate(150, 5, attributes=attributes)
    assert fit(network, MIN_PCI, ACTIONS).columns == ()
    assert fit(network, MIN_PCI, ACTIONS, covariates=["last_pci"]).columns == ("last_pci",)
    with pytest.raises(InputError, match="Did you mean 'last_pci'"):
        fit(network, MIN_PCI, ACTIONS, covariates=["last_pcl"])


def test_actions_and_surfaces_that_the_history_never_saw():
    whitetopping = Action("whitetopping", "major", ("APC",), 90.0, becomes="thin concrete")
    actions = (*PAPER_ACTIONS, whitetopping, Action("fog_seal", "minor", ("APC",), 1.0))
    model = fit(
        joined(simulate(60, 6, surface="APC"), facility("p", surface="PCC")), MIN_PCI, actions
    )
    assert model.duration(1, "thin concrete") is model.duration(1, "PCC")
    assert model.duration(1, "APC").log_scale["action=apc_patching"] == pytest.approx(1.2113)
    assert model.duration(1, "PCC").log_scale["action=pcc_patching"] == pytest.approx(1.5)
    assert "fog_seal" not in model.actions
    assert [notice.code for notice in model.warnings].count("action_not_recorded") == 4
    assert [notice.code for notice in weak_effects(model, ["apc_patching"])] == ["weak_effect"]


def test_the_published_effects_that_are_barely_supported():
    doubts = {name: [n.code for n in weak_effects(TABLE_4, [name])] for name in TABLE_4.actions}
    assert doubts == {
        "pcc_patching": ["implausible_effect"],
        "apc_patching": ["weak_effect"],
        "apc_crack_sealing": [],
    }


def test_a_pooled_prior_draws_a_small_airport_towards_its_neighbours():
    fast = ((4, 2.5), (4, 2))
    real = [
        replace(simulate(100, seed, fast, built=(1995, 2001)), simulated=False)
        for seed in (1, 2, 3)
    ]
    pooled = pool_models([fit(network, MIN_PCI, ACTIONS) for network in real], MIN_PCI)
    small = facility("a", ("2002", 90), constructed="2000")
    scales = [
        fit(small, MIN_PCI, ACTIONS, prior=prior).weibull(1, {"surface": "AC"}).scale
        for prior in (pooled, "published")
    ]
    assert 3.5 < scales[0] < 6 < 9 < scales[1]
    with pytest.raises(InputError, match="model_not_poolable"):
        pool_models([fit(simulate(20, 1), MIN_PCI, ACTIONS)], MIN_PCI)


def test_draws_have_the_fits_spread():
    model, generator = fit(simulate(60, 7), MIN_PCI, ACTIONS), np.random.default_rng(0)
    draws = [
        draw_model(model, generator).duration(2, "AC").log_scale["intercept"] for _ in range(400)
    ]
    fitted = model.duration(2, "AC")
    assert np.mean(draws) == pytest.approx(fitted.log_scale["intercept"], abs=0.03)
    assert np.std(draws) == pytest.approx(fitted.estimates[0].standard_error, rel=0.15)


@pytest.mark.parametrize("way", WAYS)
def test_the_order_of_the_records_makes_no_difference(way):
    network = simulate(
        60, 8, noise=5, seal_effect=0.5, attributes=lambda rng: ({"traffic": rng.normal()}, 0)
    )
    parts = (network.facilities, network.inspections, network.work)
    shuffled = Network(*(tuple(random.Random(1).sample(p, len(p))) for p in parts), simulated=True)
    assert fit(shuffled, MIN_PCI, ACTIONS, **way) == fit(network, MIN_PCI, ACTIONS, **way)


def test_58_real_airport_records(outside_data):
    mapping = ImportMapping(
        defaults={"surface": "AC", "area_m2": 1000}, columns={"branch": "icao"}, airport="*"
    )
    network = read_folder(
        outside_data / "as-saved" / "airport-pci-history.csv", mapping=mapping
    ).network
    model = fit(network, MIN_PCI, ACTIONS)
    assert_sensible(model)
    assert 5 < model.weibull(1, {"surface": "AC"}).scale < 12
    assert {"few_events", "probable_unrecorded_work", "surface_borrowed"} <= codes(model)
    assert [jump.facility_id for jump in unrecorded_work(network, MIN_PCI, ACTIONS)] == [
        "27450",
        "27641",
    ]


DATES = st.sampled_from(["1900", "1999", "2000", "2000-06", "2000-06-15", "2001-01-01", "2012"])
HISTORIES = st.tuples(
    st.lists(st.tuples(DATES, st.sampled_from([0, 30, 50.5, 75.4, 76, 100])), max_size=5),
    st.none() | DATES,
    st.lists(st.tuples(DATES, st.sampled_from(["overlay", "seal", "do_nothing"])), max_size=3),
)


@given(st.lists(HISTORIES, min_size=1, max_size=4), st.sampled_from(WAYS))
def test_any_history_gives_a_model_that_can_be_stored_and_forecast_from(histories, way):
    network = joined(
        *(
            facility(str(number), *ratings, constructed=built, work=work)
            for number, (ratings, built, work) in enumerate(histories)
        )
    )
    model = fit(network, MIN_PCI, ACTIONS, **way)
    assert model_from_dict(model_to_dict(model)) == model
    for row in forecast(network, model, MIN_PCI, ACTIONS, date(2010, 1, 1)).facilities:
        assert (sum(row.state_probability), min(row.state_probability) >= 0) == (
            pytest.approx(1),
            True,
        )
    for condition in start_conditions(network, model, MIN_PCI, ACTIONS, 2010).conditions:
        assert sum(condition.probabilities) == pytest.approx(1)
    expected = outlook(network, model, MIN_PCI, ACTIONS, date(2010, 1, 1)).pci.expected
    assert list(expected) == sorted(expected, reverse=True)
