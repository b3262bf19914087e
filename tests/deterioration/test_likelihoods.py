import math

import numpy as np
import pytest
from scipy import integrate, stats

from keelplan.deterioration.history import read_history
from keelplan.deterioration.likelihood.interval import IntervalLikelihood
from keelplan.deterioration.likelihood.predictors import TOO_HIGH, blank_predictors, predictors_of
from keelplan.deterioration.likelihood.spells import Spell, SpellLikelihood, spells_of
from keelplan.deterioration.lives import Life, Rating
from keelplan.deterioration.model import Duration, Model
from keelplan.deterioration.transitions import transition_probabilities
from keelplan.network.dates import PartialDate
from tests.deterioration.simulated import ACTIONS, TRUTH, simulate

FIRST, SECOND = (stats.weibull_min(shape, scale=scale) for scale, shape in TRUTH)


def life(*seen, origin=0.0, **fields):
    ratings = tuple(Rating(PartialDate(2000), time, 115 - 25 * s, s) for time, s in seen)
    return Life("a", {"surface": "AC"}, origin, ratings, **fields)


def true_predictors(count=1):
    predictors = blank_predictors(count, 3, 0)
    predictors[:, :, :2] = np.log(TRUTH)
    return predictors


def chance(one, predictors=None, **options):
    given = true_predictors() if predictors is None else predictors
    return math.exp(IntervalLikelihood([one], 3, [], **options)(given)[0][0])


def test_one_drop_is_placed_midway_and_the_last_spell_is_censored():
    assert spells_of(life((4, 1), (8, 2), (11, 2))) == [
        Spell(1, 0, 6, True),
        Spell(2, 6, 11, False),
    ]


def test_two_drops_fall_at_equal_thirds():
    assert spells_of(life((3, 1), (9, 3)))[:2] == [Spell(1, 0, 5, True), Spell(2, 5, 7, True)]


def test_with_no_origin_the_midpoint_likelihood_starts_at_the_first_drop():
    likelihood = SpellLikelihood([life((0, 1), (4, 2), (8, 3), origin=None)], 3, [])
    assert likelihood(true_predictors())[0] == pytest.approx([SECOND.logpdf(4)])


@pytest.mark.parametrize(
    ("seen", "first_drop", "stays", "gone"),
    [
        ([(4, 1), (8, 2), (12, 2), (16, 3)], (4, 8), 12, 16),
        ([(11, 2), (15, 2)], (0, 11), 15, math.inf),
        ([(5, 1), (9, 3)], (5, 9), 0, 9),
    ],
)
def test_the_entry_into_the_second_state_is_integrated_over(seen, first_drop, stays, gone):
    exact, _ = integrate.quad(
        lambda u: FIRST.pdf(u) * (SECOND.sf(stays - u) - SECOND.sf(gone - u)), *first_drop
    )
    assert chance(life(*seen)) == pytest.approx(exact, rel=5e-3)
    assert chance(life(*seen), step=0.17) == pytest.approx(exact, rel=2e-3)


def test_late_entry_is_conditional_on_the_first_rating():
    survivor = life((10, 1), (14, 1), first=True)
    assert chance(survivor) == pytest.approx(FIRST.sf(14))
    assert chance(survivor, late_entry=True) == pytest.approx(FIRST.sf(14) / FIRST.sf(10))


def test_an_unknown_age_is_weighed_by_its_survival():
    beyond, _ = integrate.quad(SECOND.sf, 4, math.inf)
    seen = life((0, 2), (4, 2), origin=None)
    assert chance(seen) == pytest.approx(beyond / SECOND.mean(), rel=1e-3)


def test_a_rating_may_be_one_state_too_high():
    predictors = true_predictors()
    predictors[0, 0, TOO_HIGH] = math.log(0.1 / 0.9)
    in_second = chance(life((8, 2)))
    assert chance(life((8, 1)), predictors) == pytest.approx(FIRST.sf(8) + 0.1 * in_second)


@pytest.mark.parametrize("state", [1, 2, 3])
def test_minor_work_means_the_same_as_in_the_planners_transition(state):
    model = Model(
        tuple(
            Duration(
                number,
                ("AC",),
                {"intercept": math.log(scale), "action=seal": 0.9 / number},
                {"intercept": math.log(shape)},
            )
            for number, (scale, shape) in enumerate(TRUTH, 1)
        )
    )
    sealed = life((6, 1), (7, state), minor_work=((6.0, "seal"),), first=True)
    predictors = predictors_of(model, [sealed])
    predictors[:, :, 2:4] = -30
    likelihood = IntervalLikelihood([sealed], 3, ["seal"], late_entry=True, step=0.04)
    (planned,) = transition_probabilities(model, sealed.covariates, 1, 6, "seal")
    assert math.exp(likelihood(predictors)[0][0]) == pytest.approx(planned[state - 1], rel=1e-3)


@pytest.mark.parametrize("min_pci", [(60,), (76, 51), (85, 70, 55, 40)])
@pytest.mark.parametrize("kind", [IntervalLikelihood, SpellLikelihood])
def test_gradients_agree_with_differences(kind, min_pci):
    truth = (TRUTH * 2)[: len(min_pci)]
    network = simulate(25, 1, truth, min_pci=min_pci, noise=6, origin_known=0.5, seal_effect=0.7)
    lives = read_history(network, min_pci, ACTIONS).lives
    likelihood = kind(lives, len(min_pci) + 1, ["seal"])
    predictors = blank_predictors(len(lives), len(min_pci) + 1, 1) * 0 + [2, 0.5, -2, -3, 0.02, 0.4]
    values, gradient = likelihood(predictors)
    for state, slot in np.ndindex(predictors.shape[1:]):
        moved = predictors.copy()
        moved[:, state, slot] += 1e-7
        slopes = (likelihood(moved)[0] - values) / 1e-7
        assert gradient[:, state, slot] == pytest.approx(slopes, abs=1e-4)
