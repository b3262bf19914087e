"""Which inspections would most change the plan: the value of knowing a facility's cell."""

from collections.abc import Iterator

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.problem.problem import Problem
from keelplan.planning.result import InspectionValue

_SMALLEST_SAVING = 1e-6
"""A share of the cost of the dearest action, below which two actions tie."""


def rank_inspections(
    problem: Problem, action: Ints, cost_per_m2: Floats
) -> tuple[InspectionValue, ...]:
    """Most valuable first, leaving out those that could change nothing.

    `cost_per_m2[facility, possibility, action]` is for this year and all that follow.
    """
    return tuple(
        sorted(_values(problem, action, cost_per_m2), key=lambda value: -value.expected_saving)
    )


def _values(problem: Problem, action: Ints, cost_per_m2: Floats) -> Iterator[InspectionValue]:
    start, facilities = problem.start, np.arange(len(problem.facility_ids))
    allowed = problem.allowed[0][:, start.cell].T
    expected = (cost_per_m2 * start.possible_chance[..., None]).sum(axis=1)
    blind = np.where(allowed, expected, np.inf).argmin(axis=1)
    informed = np.where(allowed[:, None], cost_per_m2, np.inf)
    dearest = (problem.cost_per_m2[:, start.cell].T * allowed).max(axis=1, keepdims=True)
    # No mistake costs more than the work that would put it right.
    regret = np.minimum(cost_per_m2[facilities, :, blind] - informed.min(axis=2), dearest)
    tie = _SMALLEST_SAVING * dearest
    saving = (start.possible_chance * regret * (regret > tie)).sum(axis=1) * problem.area_m2
    # Work comes in lumps, so the planned action need not be the one that the prices favour.
    changes = start.possible_chance * (
        cost_per_m2[facilities, :, action] - informed.min(axis=2) > tie
    )
    for f in np.flatnonzero((saving > 0) & changes.any(axis=1)):
        yield InspectionValue(
            facility_id=problem.facility_ids[f],
            branch=problem.branches[problem.branch[f]],
            expected_saving=float(saving[f]),
            chance_of_change=float(changes[f].sum()),
            likeliest_change=problem.actions[
                np.bincount(informed[f].argmin(axis=1), changes[f]).argmax()
            ],
        )
