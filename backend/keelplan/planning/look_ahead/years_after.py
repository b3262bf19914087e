"""What the years past the horizon add, if work goes on in them at the plan's own price of money."""

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.problem.problem import Problem


def years_after(
    problem: Problem, facility: Ints, cell: Ints, smallest_m2: Floats, price: float
) -> Floats:
    """`[node, state + 1]`: the weighted years expected in each state, and the work's priced cost.

    A node is a facility's kind in a cell. `price` is for each year of benefit that is left, in the
    score's points for first-year money.
    """
    most = problem.most_money
    dearest = np.minimum(most / smallest_m2, problem.cost_per_m2.max())
    per_m2 = problem.weight / problem.area_m2 / problem.years
    terms = np.stack([problem.cells.family[cell], per_m2[facility], dearest], axis=1)
    distinct, which = np.unique(terms, axis=0, return_inverse=True)
    found = np.empty((len(cell), problem.state_count + 1))
    for number, (family, worth, limit) in enumerate(distinct):
        own = np.flatnonzero(problem.cells.family == family)
        nodes = which.ravel() == number
        found[nodes] = _course(problem, own, worth, limit, price)[own.searchsorted(cell[nodes])]
    return found


def _course(problem: Problem, own: Ints, worth: float, dearest: float, price: float) -> Floats:
    """The same for each of a family's cells, under the work that is best at that price."""
    cells, weights, each = problem.cells, problem.scenario.weights_after, np.arange(len(own))
    following, chance = own.searchsorted(cells.next_cell[:, own]), cells.chance[:, own]
    cost = problem.cost_per_m2[:, own]
    allowed = problem.allowed[:, :, own].any(axis=0) & (cost <= dearest)
    allowed[0] = True
    points = np.append(worth * problem.mid_pci, -1.0)
    there, course = np.eye(len(points))[cells.state[own]], np.zeros((len(own), len(points)))
    for year in reversed(range(len(weights))):
        later, paid = course + weights[year] * there, price * sum(weights[year:]) * cost
        value = ((later @ points)[following] * chance).sum(axis=-1) - paid
        best = np.where(allowed, value, -np.inf).argmax(axis=0)
        course = (later[following[best, each]] * chance[best, each, :, None]).sum(axis=1)
        course[:, -1] += paid[best, each]
    return course
