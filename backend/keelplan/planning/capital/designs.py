"""The major work that each facility would take in each year, and the price to hold for it."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from keelplan.arrays import Flags, Floats
from keelplan.planning.capital.needs import Needs
from keelplan.planning.problem.problem import Problem

_CHOSEN = 0.2
"""Of the runs that renew a facility."""


@dataclass(frozen=True, slots=True)
class Designs:
    """Each array starts with `[year, action, facility]`."""

    possible: Flags
    cost: Floats
    """In the year's money: the most that it costs in any of its `states`."""
    states: Flags
    """`[..., state]`: those in which it would go ahead. None is set where it would in any."""


def designs_of(problem: Problem, needs: Needs) -> Designs:
    """A later year's state is unknown and the budget is hard, so work is priced at its dearest.

    Work that has a range of PCI is instead designed for the middle one of the states in which the
    facility may by then need major work, and goes ahead where it suits and costs no more.
    """
    numbers, actions = range(1, problem.state_count + 1), problem.scenario.actions
    per_m2 = np.array([[0] * len(numbers), *([a.cost_per_m2(s) for s in numbers] for a in actions)])
    suits = (
        np.array([[0] * len(numbers), *([a.suits_state(s) for s in numbers] for a in actions)]) > 0
    )
    ranged = np.array([False, *(a.states is not None for a in actions)]) & problem.renews
    wanted = np.broadcast_to(problem.renews[:, None], needs.action_count.shape)
    if problem.spends_for_score:  # Dearer work than the plan chose may not be worth its money.
        wanted = wanted & (needs.action_count >= _CHOSEN * needs.action_count.sum(axis=0))
    count = needs.state_count * (wanted.T @ suits)
    design = (2 * count.cumsum(axis=-1) > count.sum(axis=-1, keepdims=True)).argmax(axis=-1)
    likely = count.sum(axis=-1) >= problem.scenario.capital.min_chance * needs.state_count.sum(
        axis=-1
    )
    fits = suits.T[design].transpose(0, 2, 1) & (likely & (count.sum(axis=-1) > 0))[:, None]
    price = per_m2.T[design].transpose(0, 2, 1)
    waits = np.broadcast_to((ranged & ~problem.grouped)[:, None], fits.shape).copy()
    waits[0] = False
    states = waits[..., None] & suits[:, None] & (per_m2[:, None] <= price[..., None])
    price = np.where(waits, price, per_m2.max(axis=1, keepdims=True))
    price[0] = problem.cost_per_m2[:, problem.start.cell]
    for year, (action, cell) in enumerate(islice(problem.committed_work(), len(price))):
        price[year, action, np.arange(len(action))] = problem.cost_per_m2[action, cell]
    possible = needs.allowed & wanted & (fits | ~ranged[:, None])
    return Designs(
        possible, price * problem.area_m2 * problem.price_level[: len(price), None, None], states
    )
