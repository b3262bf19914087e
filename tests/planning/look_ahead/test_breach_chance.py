from itertools import product

import numpy as np
import pytest

from benchmarks.generated import generated
from keelplan.network.records import Network
from keelplan.planning.look_ahead.kernels import features
from keelplan.planning.look_ahead.tables import layout_of, prospects_of, year_of
from tests.planning.policy_cases import problem_of


def estimated_and_exact(seed, count):
    """The first year's chance of breach under random work, against every outcome listed."""
    made, scenario, model = generated(seed, branches=12, years=2)
    own = [f for f in made.facilities if f.branch == max(made.facilities, key=_rank).branch]
    problem = problem_of(Network(tuple(own[:count])), scenario, model)
    cell, rng = problem.start.cell, np.random.default_rng(seed)
    action = (problem.allowed[0][:, cell] * rng.random((len(problem.actions), len(cell)))).argmax(0)
    drops = np.array(list(product(range(3), repeat=len(cell))))
    chance = problem.cells.chance[action, cell, drops].prod(axis=1)
    share = problem.shares(problem.cells.next_cell[action, cell, drops])
    exact = chance @ (share > problem.max_share + 1e-9).any(axis=(1, 2))
    layout, year = layout_of(problem), year_of(problem, prospects_of(problem), 0)
    described = features.describe_all(layout, year, layout.facility[None].copy(), action[None])
    return described[0, 0, features.first_part(problem.state_count) + features.BREACH], exact


def _rank(facility):
    return int(facility.facility_id.split("-")[1])


@pytest.mark.parametrize("count", [1, 2])
def test_the_chance_is_exact_for_one_or_two_facilities(count):
    estimated, exact = np.transpose([estimated_and_exact(seed, count) for seed in range(40)])
    assert ((exact > 0.01) & (exact < 0.99)).sum() >= 5
    assert estimated == pytest.approx(exact, abs=1e-6)


def test_the_chance_is_close_for_more():
    estimated, exact = np.transpose([estimated_and_exact(seed, 8) for seed in range(25)])
    assert ((exact > 0.01) & (exact < 0.99)).sum() >= 10
    assert np.abs(estimated - exact).max() < 0.05
    assert np.abs(estimated - exact).mean() < 0.01
