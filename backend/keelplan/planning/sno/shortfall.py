"""The answer where the standards cannot be met: the least excess, worst state first, then cost."""

import time
from dataclasses import replace

import numpy as np

from keelplan.arrays import Floats
from keelplan.planning.problem.problem import Position, Problem
from keelplan.planning.sno.program import Sno
from keelplan.planning.sno.rounding import completed, rounded
from keelplan.planning.sno.solver import Answer
from keelplan.planning.watch import Watch

_EXCESS_SLACK = 1e-7
"""How far a later stage may raise an excess that an earlier one has minimised, as a share of it."""
_WEIGHT_RANGE = (1e5, 1e2)
"""Of the worst state's excess and the best's, against the cost, in one blended objective."""


def least_shortfall(
    problem: Problem, position: Position, sno: Sno, gap: float, seconds: float, watch: Watch
) -> Answer:
    """The stages share the time limit.

    Under a short budget, branching can take minutes to find any answer, so it is given one.
    """
    program, excess = sno.program, sno.excess
    program.upper[excess.variable] = np.inf
    stages = [_excess_in(sno, state) for state in np.unique(excess.key)[::-1]]
    blend = _blend(problem, sno, stages)
    values = start = rounded(problem, position, sno, blend, seconds, watch)
    deadline = time.monotonic() + seconds
    for objective in (*stages, sno.objective):
        left = max(deadline - time.monotonic(), 1e-3)
        answer = program.minimise(objective, gap=gap, seconds=left, watch=watch, hint=values)
        if answer.values is None or (answer.timed_out and _beats(values, answer, objective)):
            break
        if objective is sno.objective:
            return answer
        values = answer.values
        if answer.timed_out:
            break
        row = program.rows(1, upper=max(answer.objective, 0.0) * (1 + _EXCESS_SLACK))
        program.add(row, np.arange(len(objective)), objective)
    if values is not None and values is not start:
        # The stages that were not reached have left later years' work to chance.
        tidied = completed(sno, sno.choices.taken(values), blend, seconds, watch)
        values = values if tidied is None else tidied
    if values is not None and objective is sno.objective:
        return replace(answer, values=values, objective=float(values @ objective))
    return Answer(values, np.inf, -np.inf, answer.timed_out)


def _beats(values: Floats | None, answer: Answer, objective: Floats) -> bool:
    return values is not None and bool(values @ objective <= answer.objective * (1 + _EXCESS_SLACK))


def _excess_in(sno: Sno, state: int) -> Floats:
    own, objective = sno.excess.key == state, np.zeros(len(sno.objective))
    objective[sno.excess.variable[own]] = sno.excess.coefficient[own]
    return objective


def _blend(problem: Problem, sno: Sno, stages: list[Floats]) -> Floats:
    renewal_cost = problem.cost_per_m2.max() or 1.0
    weights = np.geomspace(*_WEIGHT_RANGE, len(stages))
    blend = sno.objective / renewal_cost + weights @ np.reshape(stages, (-1, len(sno.objective)))
    return np.asarray(blend * 1e4 / (blend.max() or 1.0))
