"""What the pavement's condition at the horizon is worth: straight-line depreciation."""

from collections.abc import Mapping, Sequence
from itertools import takewhile

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.deterioration.model import Covariates, Model
from keelplan.deterioration.transitions import transition_probabilities
from keelplan.planning.problem.cells import Cells
from keelplan.planning.scenario import Scenario

LONGEST_STAY_YEARS = 100
SERVICEABLE_SHARE = 0.5


def serviceable_states(scenario: Scenario, max_share: Sequence[float]) -> int:
    """How many states, from the best, a standard allows for at least half of a branch."""
    if not scenario.horizon_value:
        return 0
    return 1 + sum(1 for _ in takewhile(lambda share: share >= SERVICEABLE_SHARE, max_share[1:-1]))


def end_charge_per_m2(
    cells: Cells, scenario: Scenario, model: Model, serviceable: Sequence[int]
) -> Floats:
    """`[cell]`: the cheapest renewal times the share of service life used, at first-year prices.

    Service life is the years expected, with no work, in the family's `serviceable` states.
    """
    charge = np.zeros(len(cells))
    for span, covariates, state, _ in cells.runs_of_ages() if scenario.horizon_value else ():
        from_new: dict[int, float] = {}
        for later in reversed(range(serviceable[cells.family[span.start]])):
            from_new[later] = _life(model, covariates, later, np.zeros(1, int), from_new)[0]
        left = _life(model, covariates, state, cells.age[span], from_new)
        used = np.clip(1 - left / from_new[0], 0, 1) if state in from_new else 1.0
        renewals = [
            action.cost_per_m2(state + 1)
            for action in scenario.actions
            if action.renews and covariates["surface"] in action.surfaces
        ]
        charge[span] = min(renewals, default=0.0) * used
    return charge


def _life(
    model: Model, covariates: Covariates, state: int, ages: Ints, from_new: Mapping[int, float]
) -> Floats:
    """The years of service left at each age, the coming year included."""
    ahead = ages[:, None] + np.arange(LONGEST_STAY_YEARS)
    distinct, position = np.unique(ahead, return_inverse=True)
    chances = transition_probabilities(model, covariates, state + 1, distinct)
    chances = chances[position.reshape(ahead.shape)]  # [age, years ahead, next state]
    still_there = np.ones(ahead.shape)
    still_there[:, 1:] = np.cumprod(chances[:, :-1, state], axis=1)
    after_drop = sum(chances[..., s] * life for s, life in from_new.items() if s > state)
    return np.asarray((still_there * (1 + after_drop)).sum(axis=1))
