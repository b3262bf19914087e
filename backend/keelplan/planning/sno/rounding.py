"""A good affordable decision from the program's linear relaxation, for the solver to start from."""

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.sno.program import Sno
from keelplan.planning.watch import Watch

_ROUNDS = 6
_SLIVER = 1e-6


def rounded(sno: Sno, objective: Floats, seconds: float, watch: Watch) -> Floats | None:
    """An answer to the whole program; None if its linear part is not solved in time."""
    action = _rounded_action(sno, objective, seconds, watch)
    return completed(sno, action, objective, seconds, watch)


def _rounded_action(sno: Sno, objective: Floats, seconds: float, watch: Watch) -> Ints:
    """Keep the work that the relaxation does whole, settle what it splits, and solve again.

    A branch's split facilities take their dearer actions if the budget allows, or are denied them.
    """
    problem, position = sno.problem, sno.position
    facility, offered, variable = sno.choices.facility, sno.choices.action, sno.choices.variable
    least = problem.least_action(position.year, position.cell)
    action = least.copy()
    cost = problem.work_cost(position.year, position.cell[facility], offered, facility)
    lower, upper = np.zeros(len(objective)), sno.program.upper.copy()
    for _ in range(_ROUNDS):
        values = sno.program.relaxed(objective, lower, upper, seconds=seconds, watch=watch)
        if values is None:
            break
        whole = values[variable] > 1 - _SLIVER
        action[facility[whole]] = offered[whole]
        split = np.flatnonzero(~whole & (values[variable] > _SLIVER))
        if not len(split):
            break
        split = split[np.argsort(cost[split], kind="stable")]
        for branch in np.unique(problem.branch[facility[split]]):
            own, dearer = split[problem.branch[facility[split]] == branch], action.copy()
            dearer[facility[own]] = offered[own]
            if problem.affords(position, dearer):
                action = dearer
            else:
                upper[variable[own[offered[own] == dearer[facility[own]]]]] = 0
        taken = offered == action[facility]
        lower[variable[taken & (action != least)[facility]]] = 1
        left = position.budget - problem.spend(position.year, position.cell, action)
        upper[variable[~taken & (cost - cost[taken][facility] > left)]] = 0
    return action


def completed(
    sno: Sno, action: Ints, objective: Floats, seconds: float, watch: Watch
) -> Floats | None:
    """The best answer to the program in which this year's decision is `action`."""
    choices, lower = sno.choices, np.zeros(len(objective))
    lower[choices.variable] = choices.action == action[choices.facility]
    return sno.program.relaxed(objective, lower, sno.program.upper, seconds=seconds, watch=watch)
