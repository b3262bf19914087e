"""The assumed model of ordinary pavement, alone and as a prior."""

import math
from dataclasses import replace

import numpy as np
import pytest

from keelplan.deterioration.covariates import usual_columns
from keelplan.deterioration.fit import fit
from keelplan.deterioration.ordinary import likeness, ordinary_model
from keelplan.files.model_json import model_from_dict, model_to_dict
from keelplan.network.actions import Action
from keelplan.planning.presets import preset_scenario
from keelplan.planning.scenario import paper_scenario
from keelplan.service.scenarios.documents import actions_digest
from tests.deterioration.simulated import ACTIONS, MIN_PCI, TRUTH, facility, simulate


def mean_age_at(pci, surface, min_pci):
    """With PCI falling evenly through each state."""
    model = ordinary_model([surface], min_pci)
    stays = (model.weibull(state, {"surface": surface}) for state in range(1, model.state_count))
    ages = np.cumsum([0, *(one.scale * math.gamma(1 + 1 / one.shape) for one in stays)])
    return np.interp(-pci, [-100, *(0.5 - floor for floor in min_pci)], ages)


@pytest.mark.parametrize("min_pci", [(86, 71, 56, 41), (76, 51), (56,), (91, 81, 71, 61, 51, 26)])
@pytest.mark.parametrize(
    ("surface", "least", "most"),
    [("AC", 15, 18), ("AAC", 15, 18), ("APC", 15, 18), ("PCC", 32, 32)],
)
def test_the_published_life_ends_between_pci_61_and_67(min_pci, surface, least, most):
    assert mean_age_at(67, surface, min_pci) <= most
    assert mean_age_at(61, surface, min_pci) >= least


def test_a_band_that_ends_at_the_rehabilitation_pci_lasts_the_whole_life():
    assert mean_age_at(63.5, "PCC", (64,)) == pytest.approx(32 * (36.5 / 36) ** (1 / 1.2))


def test_other_surfaces_go_by_likeness():
    names = ("aac", "ST", "Asphalt overlay", "Asphalt over PCC", "Composite", "JPCP")
    assert [likeness(name) for name in names] == ["AAC", "AC", "AAC", "APC", "APC", "PCC"]


@pytest.mark.parametrize("method", ["interval", "midpoint"])
def test_with_no_inspections_the_fit_is_that_model_and_says_so(method):
    model = fit(facility("a"), MIN_PCI, ACTIONS, method=method, usual_prior="ordinary")
    assert model.durations == ordinary_model(["AC"], MIN_PCI).durations
    assert [notice.code for notice in model.warnings] == ["ordinary_model"]
    assert model_from_dict(model_to_dict(model)) == model


def test_a_prior_that_is_named_wins():
    model = fit(facility("a"), MIN_PCI, ACTIONS, prior="published", usual_prior="ordinary")
    assert model.method == "published"


def test_records_outweigh_it_and_an_unrated_surface_keeps_its_distance():
    model = fit(simulate(400, 1), MIN_PCI, ACTIONS, prior="ordinary")
    asphalt, composite = (model.weibull(1, {"surface": name}) for name in ("AC", "APC"))
    assert asphalt.scale == pytest.approx(TRUTH[0][0], rel=0.08)
    assert composite.scale / asphalt.scale == pytest.approx(15 / 17.5)


def test_a_sections_size_is_not_tried_as_a_cause():
    network = facility("a", attributes={"width_ft": 75.0, "traffic": 3.0})
    assert set(usual_columns(network)) - set(usual_columns(network, "ordinary")) == {"width_ft"}


def test_a_small_airport_is_told_once_that_its_lives_are_partly_assumed():
    model = fit(simulate(8, 1), MIN_PCI, ACTIONS, prior="ordinary")
    (notice,) = (one for one in model.warnings if one.code in ("few_events", "no_events"))
    assert "partly assumed" in notice.message


def test_a_stored_fit_goes_stale_with_the_prior_or_an_effect_but_not_with_a_cost():
    assert actions_digest(paper_scenario(2027)) == "87ebf194c8cea3c6"  # As 0.1 stored it.
    usual = preset_scenario("general_aviation", 2027)

    def with_action(kind, **keys):
        return replace(usual, actions=(Action("work", kind, ("AC",), 1.0, **keys),))

    scenarios = [
        usual,
        replace(usual, preset="paper"),
        *(with_action("minor", **keys) for keys in ({}, {"lasts_years": 2}, {"life_factor": 2})),
        *(with_action("major", restores_to=state) for state in (1, 2)),
    ]
    assert len(set(map(actions_digest, scenarios))) == len(scenarios)
    assert actions_digest(preset_scenario("commercial", 2027)) == actions_digest(usual)
