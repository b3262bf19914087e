import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from keelplan.deterioration.model import Duration, Model
from keelplan.deterioration.published import TABLE_4, published_model
from keelplan.deterioration.transitions import transition_probabilities
from keelplan.files.model_json import read_model

AC = {"surface": "AC"}


def chain(*scales_and_shapes):
    return Model(
        tuple(
            Duration(state, ("AC",), {"intercept": math.log(scale)}, {"intercept": math.log(shape)})
            for state, (scale, shape) in enumerate(scales_and_shapes, 1)
        )
    )


def test_the_reference_transitions_are_met(ohare):
    rows = json.loads((ohare / "expected.json").read_text())["transitions"]
    for model in (read_model(ohare / "model.json"), TABLE_4, published_model()):
        for row in rows:
            covariates = {"surface": row["surface"], "location": row["location"]}
            (chances,) = transition_probabilities(
                model, covariates, row["state"], row["age_in_state"], row["action"]
            )
            assert chances == pytest.approx(row["next_state"], abs=1e-6)


@pytest.mark.parametrize("shape", [0.3, 1.0, 2.5, 8.0])
@pytest.mark.parametrize("age", [0, 1, 7])
def test_one_drop_agrees_with_adaptive_quadrature(shape, age):
    first, second = stats.weibull_min(shape, scale=6), stats.weibull_min(0.6, scale=2)
    exact, _ = integrate.quad(lambda u: first.pdf(u) * second.sf(age + 1 - u), age, age + 1)
    (chances,) = transition_probabilities(chain((6, shape), (2, 0.6)), AC, 1, age)
    assert chances[1] == pytest.approx(exact / first.sf(age), abs=1e-7)


def test_a_very_old_facility_drops_at_once_and_spends_the_year_in_the_next_state():
    (chances,) = transition_probabilities(chain((5, 4), (2, 1)), AC, 1, 1e6)
    assert chances == pytest.approx([0, math.exp(-0.5), 1 - math.exp(-0.5)], abs=1e-8)


def test_shape_one_has_no_memory_at_any_age():
    chances = transition_probabilities(chain((5, 1)), AC, 1, [0, 3, 1e12])
    assert chances[:, 0] == pytest.approx(math.exp(-0.2), abs=1e-12)


@given(
    st.lists(st.tuples(st.floats(1e-3, 1e6), st.floats(0.05, 200)), min_size=1, max_size=6),
    st.data(),
)
def test_chances_sum_to_one_and_drop_at_most_two_states(parameters, data):
    state = data.draw(st.integers(1, len(parameters) + 1))
    chances = transition_probabilities(chain(*parameters), AC, state, [0, 1, 40, 1e9])
    assert chances.min() >= 0
    assert chances[:, state - 1 : state + 2].sum(axis=1) == pytest.approx(np.ones(4))
