"""Fits to simulated histories give back the durations that made them."""

import math
from dataclasses import replace

import numpy as np
import pytest

from keelplan.deterioration.fit import fit
from keelplan.deterioration.uncertainty import draw_model
from tests.deterioration.simulated import ACTIONS, MIN_PCI, TRUTH, joined, simulate


def durations_of(model, **covariates):
    found = (model.weibull(s, {"surface": "AC", **covariates}) for s in range(1, model.state_count))
    return np.array([(weibull.scale, weibull.shape) for weibull in found])


def codes(model):
    return {notice.code for notice in model.warnings}


@pytest.fixture(scope="module")
def large():
    network = simulate(4000, 2)
    return network, fit(network, MIN_PCI, ACTIONS)


def test_four_thousand_facilities_surveyed_every_four_years_from_a_late_start(large):
    assert durations_of(large[1]) == pytest.approx(np.array(TRUTH), rel=0.06)


def test_the_fitted_survival_lies_on_the_nonparametric_curve(large):
    curve = large[1].duration(1, "AC").survival
    truth = np.exp(-((np.array(curve.years) / 9) ** 2))
    assert curve.fitted == pytest.approx(truth, abs=0.02)
    assert np.abs(curve.observed - truth).mean() < 0.025


def test_the_midpoint_method_is_near_exact_on_yearly_surveys():
    network = simulate(600, 3, built=(2000, 2001), surveys=range(2001, 2030))
    model = fit(network, MIN_PCI, ACTIONS, method="midpoint")
    assert durations_of(model) == pytest.approx(np.array(TRUTH), rel=0.08)
    first, second = (model.duration(state, "AC") for state in (1, 2))
    assert first.bic == pytest.approx(2 * math.log(600) - 2 * first.log_likelihood)
    assert model.bic == pytest.approx(first.bic + second.bic)
    assert first.survival.observed == pytest.approx(first.survival.fitted, abs=0.06)
    assert first.estimate("log_shape", "intercept").p < 1e-6


def test_95_percent_intervals_cover_the_truth():
    covered = []
    for seed in range(40):
        model = fit(simulate(100, seed), MIN_PCI, ACTIONS)
        for state, truth in enumerate(np.log(TRUTH), 1):
            duration = model.duration(state, "AC")
            terms = zip(duration.terms, duration.estimates, truth, strict=True)
            covered += [abs(v - true) < 1.96 * e.standard_error for (_, _, v), e, true in terms]
    assert 0.90 <= np.mean(covered) <= 0.99


def test_only_survivors_are_on_file():
    whole = simulate(3000, 4)
    first = {}
    for inspection in whole.inspections:
        first.setdefault(inspection.facility_id, inspection.pci)
    survivors = replace(
        whole, inspections=tuple(i for i in whole.inspections if first[i.facility_id] > 75.5)
    )
    model = fit(survivors, MIN_PCI, ACTIONS)
    assert "late_entry" in codes(model)
    assert durations_of(model) == pytest.approx(np.array(TRUTH), rel=0.1)


def test_half_the_facilities_have_no_known_origin():
    model = fit(simulate(1500, 5, origin_known=0.5), MIN_PCI, ACTIONS)
    assert durations_of(model) == pytest.approx(np.array(TRUTH), rel=0.1)


def test_five_states():
    truth, min_pci = ((5, 2), (4, 1.5), (6, 2.5), (3, 1.2)), (86, 71, 56, 41)
    network = simulate(
        400, 6, truth, min_pci=min_pci, built=(1996, 2001), surveys=range(2001, 2022, 2)
    )
    assert durations_of(fit(network, min_pci, ACTIONS)) == pytest.approx(np.array(truth), rel=0.15)


@pytest.mark.parametrize("method", ["interval", "midpoint"])
def test_the_effect_of_minor_work_is_found_in_the_state_that_it_acts_in(method):
    network = simulate(400, 7, seal_effect=0.7, built=(1999, 2001), surveys=range(2001, 2018))
    model = fit(network, MIN_PCI, ACTIONS, method=method)
    assert model.duration(1, "AC").log_scale["action=seal"] == pytest.approx(0.7, abs=0.2)
    assert "action=seal" not in model.duration(2, "AC").log_scale


def test_the_bic_picks_the_covariates_that_matter_and_shows_what_it_tried():
    def attributes(rng):
        traffic, drained = rng.normal(5e9, 1e6), rng.choice(["no", "yes"])
        own = {"traffic": traffic, "drained": str(drained), "freeze_thaw": rng.uniform(20, 90)}
        return own, -0.3e-6 * (traffic - 5e9) + 0.4 * (drained == "yes")

    model = fit(simulate(700, 8, attributes=attributes), MIN_PCI, ACTIONS)
    assert model.columns == ("drained", "traffic")
    assert model.duration(1, "AC").log_scale["traffic"] == pytest.approx(-0.3e-6, rel=0.25)
    dry, wet = (durations_of(model, traffic=5e9, drained=word)[0, 0] for word in ("yes", "no"))
    assert (dry, wet) == pytest.approx((9 * math.exp(0.4), 9), rel=0.08)
    tried = [s for s in model.specifications if s.state == 1]
    assert any("freeze_thaw" in s.log_scale for s in tried)
    assert [s.bic for s in tried if s.chosen] == [min(s.bic for s in tried)]
    # Intercept and slope are almost perfectly correlated, and a draw must keep them so.
    drawn = draw_model(model, np.random.default_rng(0))
    assert 0 < abs(durations_of(drawn, traffic=5e9, drained="no")[0, 0] - wet) < 1.5


def test_concrete_and_asphalt_are_fitted_apart():
    slow = ((20, 1.7), (12, 2))
    network = joined(simulate(500, 9), simulate(500, 10, slow, built=(1975, 2000), surface="PCC"))
    model = fit(network, MIN_PCI, ACTIONS)
    assert durations_of(model) == pytest.approx(np.array(TRUTH), rel=0.15)
    assert durations_of(model, surface="PCC") == pytest.approx(np.array(slow), rel=0.15)
