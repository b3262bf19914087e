"""Keep what was learned only on the branches where it does no harm.

A regression on its own earlier estimates can go astray, so it is tried against the facilities' own
values, on the same luck.
"""

from dataclasses import replace

import numpy as np

from keelplan.arrays import Floats
from keelplan.planning.look_ahead.calibration import Pass
from keelplan.planning.look_ahead.kernels.candidates import actions_of
from keelplan.planning.look_ahead.policy import LookAhead, by_facility, loads_of
from keelplan.planning.simulation.futures import advance
from keelplan.planning.watch import Watch

_SETTLING_PASSES = 2
_CLEARLY_BETTER = 0.995


def audited(trial: Pass, plain: LookAhead, watch: Watch) -> LookAhead:
    """The policy of `trial`, with `plain`'s values for the branches that they serve better."""
    learned = trial.policy
    plain = replace(plain, usual_price=learned.usual_price, usual_premium=learned.usual_premium)
    for _ in range(_SETTLING_PASSES):
        price = np.stack([step.price for step in replace(trial, policy=plain).steps(watch)])
        price[0] = learned.usual_price[0]
        plain = replace(plain, usual_price=(plain.usual_price + price) / 2)
    price = np.maximum(plain.usual_price, learned.usual_price)
    plain_score = _score(replace(trial, policy=plain), price, watch)
    astray = (plain_score < _CLEARLY_BETTER * _score(trial, price, watch))[:, None]
    return replace(
        learned,
        coefficients=np.where(astray, plain.coefficients, learned.coefficients),
        usual_price=np.where(astray, plain.usual_price, learned.usual_price),
    )


def _score(trial: Pass, price: Floats, watch: Watch) -> Floats:
    """`[branch]`: the mean cost and end charge, and any miss of the target at `price`."""
    problem, layout, score = trial.problem, trial.layout, np.zeros(len(trial.target))
    for step in trial.steps(watch):
        slot = layout.first_slot[:-1] + step.picks.item
        spend = np.take_along_axis(step.candidates.spend, slot, axis=1).mean(axis=0)
        score += spend * (1 + trial.policy.usual_premium[step.year])
        if step.year == problem.years - 1:
            action = by_facility(layout, actions_of(layout, step.candidates, step.picks.item))
            left = problem.end_charge_per_m2[
                advance(problem, trial.luck, step.year, step.cell, action)
            ]
            score += problem.sum_by_branch(left.mean(axis=0) * problem.area_m2)
        if step.year:
            missed = loads_of(layout, step.candidates, step.picks.item).mean(axis=0) - trial.target
            score += (price[step.year] * np.maximum(missed, 0.0)).sum(axis=1)
    return score
