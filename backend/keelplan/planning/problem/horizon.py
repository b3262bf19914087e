"""Where service life ends, and what is left of it at the horizon: straight-line depreciation."""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from itertools import takewhile

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.deterioration.model import Covariates, Model
from keelplan.deterioration.support import with_assumed_effects
from keelplan.deterioration.transitions import transition_probabilities
from keelplan.network.states import state_of
from keelplan.planning.problem.cells import Cells, Effect
from keelplan.planning.problem.traits import Traits
from keelplan.planning.scenario import Scenario

LONGEST_STAY_YEARS = 100
SERVICEABLE_SHARE = 0.5
Ages = tuple[int, ...]


def restricted_state(max_share: Sequence[float]) -> int:
    """From 0: the best state that a standard allows for less than half of a branch.

    Failing that it is the best that it limits at all, and failing that the worst.
    """
    limited = [state for state, share in enumerate(max_share) if state and share < 1]
    narrow = [state for state in limited if max_share[state] < SERVICEABLE_SHARE]
    return (narrow or limited or [len(max_share) - 1])[0]


def critical_state(scenario: Scenario, branch: str, use: str | None) -> int:
    """From 0: the best state that needs major work. With no critical PCI, the standard says."""
    if (pci := scenario.critical_pci(branch, use)) is None:
        return restricted_state(scenario.standard(branch, use))
    return state_of(pci, scenario.min_pci) - 1


def serviceable_states(scenario: Scenario, branch: str, use: str | None) -> int:
    """How many states lie above the critical PCI, or else are allowed for half of the branch."""
    if not scenario.horizon_value:
        return 0
    if scenario.critical_pci(branch, use) is not None:
        return critical_state(scenario, branch, use)
    shares = scenario.standard(branch, use)[1:-1]
    return 1 + sum(1 for _ in takewhile(lambda share: share >= SERVICEABLE_SHARE, shares))


def end_charge_per_m2(
    cells: Cells, scenario: Scenario, model: Model, families: Sequence[tuple[int, str | None]]
) -> Floats:
    """`[cell]`: the cheapest renewal times the share of service life used, at first-year prices.

    Each family has its serviceable states and its use. Service life is the years expected in those
    states with no work. An effect that still runs adds the years that it is yet to gain.
    """
    charge, model = np.zeros(len(cells)), with_assumed_effects(model, scenario.actions)

    @cache
    def life(traits: Traits, serviceable: int, state: int, ages: Ages, effect: Effect) -> Floats:
        later = {
            s: life(traits, serviceable, s, (0,), Effect())[0]
            for s in range(state + 1, serviceable)
        }
        return _life(model, dict(traits), state, np.array(ages), later, effect)

    for span, covariates, state, _ in cells.runs_of_ages() if scenario.horizon_value else ():
        serviceable, use = families[cells.family[span.start]]
        used = np.ones(1)
        if state < serviceable:
            own = partial(life, tuple(covariates.items()), serviceable)
            effect = cells.effects[cells.effect[span.start]]
            left = own(state, tuple(cells.age[span].tolist()), effect)
            used = np.clip(1 - left / own(0, (0,), Effect())[0], 0, 1)
        charge[span] = _next_renewal(scenario, str(covariates["surface"]), use, state) * used
    return charge


def _next_renewal(scenario: Scenario, surface: str, use: str | None, state: int) -> float:
    """The cheapest major work in the first state from this one that any suits, or else the last."""
    suited = [
        a for a in scenario.actions if a.renews and surface in a.surfaces and a.suits_use(use)
    ]
    for one in (*range(state + 1, scenario.state_count + 1), *range(state, 0, -1)):
        if costs := [action.cost_per_m2(one) for action in suited if action.suits_state(one)]:
            return min(costs)
    return 0.0


def _life(
    model: Model,
    covariates: Covariates,
    state: int,
    ages: Ints,
    from_new: Mapping[int, float],
    effect: Effect,
) -> Floats:
    """The years of service left at each age, the coming year included."""
    ahead = ages[:, None] + np.arange(LONGEST_STAY_YEARS)
    distinct, position = np.unique(ahead, return_inverse=True)
    chances = transition_probabilities(model, covariates, state + 1, distinct)
    chances = chances[position.reshape(ahead.shape)]  # [age, years ahead, next state]
    if effect.years:
        slowed = transition_probabilities(model, covariates, state + 1, distinct, effect.action)
        chances[:, : effect.years] = slowed[position.reshape(ahead.shape)[:, : effect.years]]
    still_there = np.ones(ahead.shape)
    still_there[:, 1:] = np.cumprod(chances[:, :-1, state], axis=1)
    after_drop = sum(chances[..., s] * life for s, life in from_new.items() if s > state)
    return np.asarray((still_there * (1 + after_drop)).sum(axis=1))
