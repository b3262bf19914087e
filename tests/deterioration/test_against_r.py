"""Both likelihoods against R's survival::survreg 3.5.3, with no prior."""

import csv
import math

import pytest

from keelplan.deterioration.fit import duration_of
from keelplan.deterioration.fitting.estimation import Progress, estimate
from keelplan.deterioration.fitting.groups import groups_of
from keelplan.deterioration.fitting.sample import Choices, sample_of
from keelplan.deterioration.lives import Life, Rating
from keelplan.deterioration.published import published_model
from keelplan.network.dates import PartialDate

TWO_STATES = (51,)
INSTANT = 1e-6
"""An exact time is two ratings this far to either side of it."""


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def regression(method, observations, on_shape=False):
    """From (lower, upper or None, group). Gives the duration and R's log-likelihood."""
    lives, exact = [], 0
    for lower, upper, group in observations:
        if lower == upper:
            lower, upper, exact = lower - INSTANT, upper + INSTANT, exact + 1
        seen = [(time, state) for time, state in ((lower, 1), (upper, 2)) if time]
        ratings = tuple(Rating(PartialDate(2000), t, 130 - 45 * s, s) for t, s in seen)
        lives.append(Life(str(len(lives)), {"surface": "AC", "group": group}, 0.0, ratings))
    choices = Choices(method, ["group"], ["group"] * on_shape, named=True, search=False)
    sample = sample_of(lives, TWO_STATES, (), choices)
    groups = groups_of(sample, ["AC"], published_model(min_pci=TWO_STATES), shrink=False)
    estimation = estimate(sample, groups, choices, Progress(None))
    assert not estimation.warnings
    widths = exact * math.log(2 * INSTANT) if method == "interval" else 0
    return duration_of(groups[0], estimation), estimation.solution.log_likelihood - widths


def against(terms, reference, *others):
    """Coefficients as R gives them, with `reference` as the level that has no term."""
    levels = [terms["intercept"] + terms.get(f"group={name}", 0) for name in (reference, *others)]
    return [levels[0], *(level - levels[0] for level in levels[1:])]


def errors(duration):
    return [e.standard_error for e in duration.estimates if e.part == "log_scale"]


def close(values):
    return pytest.approx(values, abs=1e-4)


@pytest.mark.parametrize("method", ["midpoint", "interval"])
def test_right_censored_breast_cancer(outside_data, method):
    # survreg(Surv(recyrs, censrec) ~ group, bc)
    observations = [
        (time := float(row["recyrs"]), time if row["censrec"] == "1" else None, row["group"])
        for row in rows_of(outside_data / "survival" / "bc.csv")
    ]
    duration, log_likelihood = regression(method, observations)
    assert against(duration.log_scale, "Good", "Medium", "Poor") == close(
        [2.435617, -0.613589, -1.212214]
    )
    assert errors(duration) == close([0.111429, 0.126901, 0.125572])
    assert math.exp(duration.log_shape["intercept"]) == close(1.379652)
    assert log_likelihood == close(-811.941907)


def test_interval_censored_deterioration(outside_data):
    # survreg(Surv(lower, upper, type = "interval2") ~ factor(treat), bcdeter)
    observations = [
        (float(r["lower"]), None if r["upper"] in ("NA", "") else float(r["upper"]), r["treat"])
        for r in rows_of(outside_data / "survival" / "bcdeter.csv")
    ]
    # As a number, 0 or 1, so that the intercept and its error are those of the first treatment.
    observations = [(lower, upper, float(treat) - 1) for lower, upper, treat in observations]
    duration, log_likelihood = regression("interval", observations)
    assert list(duration.log_scale.values()) == close([3.887232, -0.566402])
    assert errors(duration) == close([0.134801, 0.167791])
    assert math.exp(duration.log_shape["intercept"]) == close(1.677974)
    assert log_likelihood == close(-149.756974)


@pytest.mark.parametrize(
    ("on_shape", "scale", "shapes", "expected"),
    [
        (False, [2.907977, 0.045758], [2.826281, 2.826281], -2027.1963),
        (True, [2.895421, 0.066216], [2.645554, 2.958346], -2025.3069),
    ],
)
def test_diabetes_with_and_without_a_term_on_the_shape(
    outside_data, on_shape, scale, shapes, expected
):
    # survreg(Surv(left, right, type = "interval2") ~ gender [+ strata(gender)], IR_diabetes)
    observations = [
        (float(row["left"]), float(row["right"]), row["gender"])
        for row in rows_of(outside_data / "survival" / "IR_diabetes.csv")
    ]
    duration, log_likelihood = regression("interval", observations, on_shape)
    female, male = against(duration.log_shape, "female", "male")
    assert against(duration.log_scale, "female", "male") == close(scale)
    assert [math.exp(female), math.exp(female + male)] == close(shapes)
    assert log_likelihood == close(expected)
