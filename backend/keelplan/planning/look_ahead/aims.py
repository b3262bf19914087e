"""What `best_condition` aims at, as the reward of each node and the bias of each move."""

import numpy as np

from keelplan.arrays import Floats
from keelplan.planning.look_ahead.lattice import Lattice, score_points
from keelplan.planning.problem.problem import MONEY_ROUNDING, Problem

OUT_OF_REACH = 100.0
"""The points that a miss costs where no policy avoids one: more than any renewal can add.

Any more, and the last of the score would be given up to shave a miss that stays.
"""
_LEAST_PRIORITY = 0.01
"""Of the highest. A standard still counts on pavement whose priority is 0."""
_POINTS_IN_A_RENEWAL = 300.0
_EARLY, _OVERDUE = 1e3, 1e7
"""In renewals. A group's overdue facility so outweighs all of its sound ones."""


def point_worth(problem: Problem) -> Floats:
    """`[facility]`: what a point of a standard's penalty is worth, for one m2 and one year.

    With a budget the unit is the score's, and with none it is money.
    """
    priority = np.maximum(problem.priority, _LEAST_PRIORITY * problem.priority.max())
    if problem.has_budget:
        return np.asarray(priority / (problem.priority @ problem.area_m2) / problem.years)
    return np.full(len(priority), problem.cost_per_m2.max(initial=1.0) / _POINTS_IN_A_RENEWAL)


def standard_scale(problem: Problem) -> float:
    """Turns points on the pavement of the highest priority into those on any under a standard."""
    worth, limited = point_worth(problem), problem.has_standard[problem.branch]
    return float(worth.max() / worth[limited].max()) if limited.any() else 1.0


def reward_of(lattice: Lattice, penalty: Floats) -> Floats:
    """The score or, with no budget, the charge at the horizon; less the standards' penalties.

    A state takes the penalties of the better ones too, so that it never pays to drop.
    """
    problem = lattice.problem
    points = -point_worth(problem)[:, None, None] * penalty.cumsum(axis=-1)[problem.branch]
    if problem.has_budget:
        return lattice.reward(score_points(problem) + points)
    charge = problem.end_charge_per_m2[lattice.cell] * (lattice.year == problem.years)
    return np.asarray(lattice.reward(points) - charge)


def beyond_means(lattice: Lattice) -> Floats:
    """The bias that rules out work which its year could not pay for, even with all savings."""
    node = lattice.source
    cost = lattice.paths.cost * lattice.smallest_m2[node]
    return lattice.barring(cost > lattice.problem.budget.most[lattice.year[node]] * MONEY_ROUNDING)


def bias_of(lattice: Lattice, penalty: Floats) -> Floats:
    """With a budget, work that it could never pay for is ruled out.

    With none, the cheapest major work is done at the critical PCI, and sooner only for a standard.
    """
    problem, paths, node = lattice.problem, lattice.paths, lattice.source
    if problem.has_budget:
        return beyond_means(lattice)
    branch, major = problem.branch[lattice.founder[node]], problem.renews[paths.action]
    cheapest = np.full(len(lattice.cell), np.inf)
    np.minimum.at(cheapest, node[major], paths.cost[major])
    due = problem.cells.state[lattice.cell[node]] >= problem.critical_state[branch]
    free = penalty.max(axis=(1, 2))[branch] > 0
    amiss = major & ~free & (~due | (paths.cost > cheapest[node]))
    overdue = due & ~major & np.isfinite(cheapest[node])
    return np.asarray(-(_EARLY * amiss + _OVERDUE * overdue) * paths.cost.max(initial=1.0))
