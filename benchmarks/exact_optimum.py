"""The true optimum of one small branch, by dynamic programming over every joint state.

The standards are limits on expectations, so the optimum is a lottery over deterministic policies.
A linear program mixes the policies found so far; its prices give the dynamic program the next.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import product

import numpy as np
from scipy.optimize import linprog

from keelplan.arrays import Floats
from keelplan.network.states import SHARE_TOLERANCE
from keelplan.planning.problem.problem import Problem


@dataclass(frozen=True)
class _Joint:
    """Arrays over joint states have one axis of cells for each facility."""

    problem: Problem
    moves: Floats
    """`[action, cell, next_cell]`."""
    loads: Floats
    """`[standard, *cells]`."""
    limits: Floats
    choices: list[tuple[int, ...]]


def exact_optimum(problem: Problem) -> float:
    """The least expected cost and end charge of any policy. For one branch with no budget."""
    joint = _joint(problem)
    limits = np.tile(joint.limits, problem.years)
    dear = 1e3 * problem.area_m2.sum() * problem.cost_per_m2.max()
    columns = [_best_policy(joint, np.full(len(limits), dear))]
    while True:
        costs, loads = map(np.array, zip(*columns, strict=True))
        ones = np.ones((1, len(costs)))
        mix = linprog(costs / dear, loads.T, limits + 1e-12, ones, [1.0])
        price = -mix.ineqlin.marginals * dear
        cost, load = _best_policy(joint, price)
        bound = float(cost + price @ (load - limits))
        if bound >= mix.fun * dear * (1 - 1e-4):
            return bound
        columns.append((cost, load))


def _joint(problem: Problem) -> _Joint:
    cells, count = problem.cells, len(problem.area_m2)
    moves = np.zeros((len(problem.actions), len(cells), len(cells)))
    action, cell, _ = np.indices(cells.chance.shape)
    np.add.at(moves, (action, cell, cells.next_cell), cells.chance)
    every = np.stack(np.indices((len(cells),) * count), axis=-1)
    loads, limits = np.moveaxis(problem.shares(every)[..., 0, :], -1, 0), problem.max_share[0]
    if (chance := problem.scenario.max_breach_chance) is not None:
        over = np.moveaxis(loads, 0, -1) > limits + SHARE_TOLERANCE
        loads, limits = over.any(axis=-1)[None].astype(float), np.array([chance])
    loads, limits = loads[limits < 1], limits[limits < 1]
    choices = list(product(range(len(problem.actions)), repeat=count))
    if problem.scenario.whole_branch:  # the cases have one surface
        choices = [c for c in choices if len(set(c)) == 1 or not problem.renews[list(c)].any()]
    return _Joint(problem, moves, loads, limits, choices)


def _best_policy(joint: _Joint, price: Floats) -> tuple[float, Floats]:
    """The cost and the yearly loads of the policy that is best at these prices."""
    problem, areas = joint.problem, joint.problem.area_m2
    end_charge = reduce(np.add.outer, [problem.end_charge_per_m2 * area for area in areas])
    value, chosen = end_charge, []
    for year, own in reversed(list(enumerate(price.reshape(problem.years, -1)))):
        value = value + np.tensordot(own, joint.loads, 1)
        options = np.stack(
            [_cost(problem, year, c) + _apply(joint.moves[list(c)], value) for c in joint.choices]
        )
        value = options.min(axis=0)
        chosen.insert(0, options.argmin(axis=0))
    chance = np.zeros(value.shape)
    chance[tuple(problem.start.cell)] = 1.0
    cost, loads = 0.0, []
    for year, numbers in enumerate(chosen):
        before, chance = chance, np.zeros(value.shape)
        for number in np.unique(numbers[before > 0]):
            choice, part = joint.choices[number], before * (numbers == number)
            cost += float(part[part > 0] @ _cost(problem, year, choice)[part > 0])
            chance += _apply(joint.moves[list(choice)].transpose(0, 2, 1), part)
        loads.append((joint.loads * chance).reshape(len(joint.loads), -1).sum(axis=1))
    return cost + float((chance * end_charge).sum()), np.concatenate(loads)


def _cost(problem: Problem, year: int, choice: tuple[int, ...]) -> Floats:
    per_m2 = np.where(problem.allowed[year], problem.cost_per_m2, np.inf)
    own = [per_m2[action] * area for action, area in zip(choice, problem.area_m2, strict=True)]
    closure = problem.scenario.closure_cost * problem.renews[list(choice)].any()
    return np.asarray((reduce(np.add.outer, own) + closure) * problem.present_price[year])


def _apply(matrices: Floats, values: Floats) -> Floats:
    """Each facility's matrix along its own axis."""
    for matrix in matrices:
        values = np.tensordot(values, matrix, (0, 1))
    return values
