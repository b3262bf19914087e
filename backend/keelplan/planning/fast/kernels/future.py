"""One branch's future as a linear program, solved by mixing whole policies (Dantzig-Wolfe).

With a price on each standard the program falls apart into cells, and one backward pass finds the
best policy. All is for one m2 of the branch, and years count from the decision's.
"""

import numpy as np

from keelplan.arrays import Floats
from keelplan.compiled import compiled, inner, lean, plain_int
from keelplan.planning.fast.kernels.dynamic import (
    Moves,
    Opening,
    Terrain,
    backward,
    forward,
    take_opening,
)
from keelplan.planning.fast.kernels.simplex import Master, add_column, optimise, reduced_cost, start

_SMOOTHING = 0.7
"""New policies are sought near the best prices so far, as the master's own swing wildly."""


@lean
def _priced(course: Floats, price: Floats) -> float:
    total = course[-1, -1]
    for year in range(len(price)):
        total += price[year] * course[year, -2]
    return float(total)


@inner
def _keep(master: Master, courses: Floats, terrain: Terrain, course: Floats, price: Floats) -> int:
    standards = len(terrain.limit)
    entries = np.empty(len(course) * standards)
    for row in range(len(entries)):
        year, standard = divmod(row, standards)
        entries[row] = course[year, terrain.limited_state[standard]]
        entries[row] *= terrain.row_scale[standard]
    number = add_column(master, plain_int(0), entries, _priced(course, price))
    kept = courses[number - 2 * len(entries)]
    for year in range(len(course)):
        for part in range(course.shape[1]):
            kept[year, part] = course[year, part]
    return number


@lean
def _trial_prices(
    master: Master, terrain: Terrain, centre: Floats, smoothing: float, trial: Floats
) -> float:
    """Set `trial[year, state]` between `centre` and the master's prices; give the limits' worth."""
    standards, worth = len(terrain.limit), 0.0
    for row in range(master.tally[0]):
        year, standard = divmod(row, standards)
        state, limit = terrain.limited_state[standard], terrain.limit[standard]
        own = min(
            max(-master.dual[row] * terrain.row_scale[standard], 0.0), terrain.penalty[standard]
        )
        trial[year, state] = smoothing * centre[year, state] + (1 - smoothing) * own
        worth += trial[year, state] * limit
    return worth


@lean
def _mild_objective(master: Master, terrain: Terrain) -> float:
    """The mix's cost with every excess at the lightest penalty: a scale for tolerances."""
    soft, total = master.tally[0], 0.0
    for row in range(len(master.basis)):
        number = master.basis[row]
        cost = master.cost[number]
        if soft <= number < 2 * soft:
            cost *= terrain.penalty[0] / terrain.penalty[number % len(terrain.limit)]
        total += cost * master.level[row]
    return total


@compiled
def mix_policies(
    moves: Moves,
    terrain: Terrain,
    opening: Opening,
    master: Master,
    courses: Floats,
    price: Floats,
    centre: Floats,
    relative: float,
    absolute: float,
    rounds: int,
) -> float:
    """Add policies until the mix is within tolerance of the bound, which is returned.

    A policy's course is `[year, part]`: the share in each state, the spend, and the end charge.
    `centre[year, state]` holds a guess at the standards' prices, and is left with the best found.
    """
    years, cells, pool = len(price), len(moves.state), 2 * master.tally[0]
    value, best = np.zeros((years, cells)), np.zeros((years, cells), np.int64)
    share, trial = np.zeros((2, cells)), np.zeros(centre.shape)
    course = np.empty((years, courses.shape[2]))
    for number in range(pool, master.tally[1]):
        master.cost[number] = _priced(courses[number - pool], price)
    bound, smoothing, tolerance = -np.inf, 1.0, absolute
    for _ in range(rounds):
        limits_worth = _trial_prices(master, terrain, centre, smoothing, trial)
        backward(moves, terrain, price, trial, value, best)
        course.fill(0.0)
        total, course[0, -2] = take_opening(opening, price[0], value[0], share[0])
        forward(moves, terrain, best, share, course)
        if total - limits_worth > bound:
            bound = total - limits_worth
            _trial_prices(master, terrain, centre, smoothing, centre)
        number = _keep(master, courses, terrain, course, price)
        if master.tally[1] == pool + 1:
            start(master)
        helps = smoothing == 1 or reduced_cost(master, number) < -0.1 * tolerance
        objective = optimise(master, 0.05 * tolerance)
        mild = _mild_objective(master, terrain)
        tolerance = max(absolute, relative * mild, 1e-12 * objective)
        if objective - bound <= tolerance or (smoothing == 0 and not helps):
            break
        smoothing = _SMOOTHING if helps else 0.0
    return bound


@compiled
def mixed_course(master: Master, courses: Floats) -> Floats:
    pool, weight = 2 * master.tally[0], 0.0
    course = np.zeros((courses.shape[1], courses.shape[2]))
    for row in range(len(master.basis)):
        if master.basis[row] >= pool and master.level[row] > 0:
            weight += master.level[row]
    for row in range(len(master.basis)):
        if master.basis[row] >= pool and master.level[row] > 0:
            own = courses[master.basis[row] - pool]
            for year in range(len(course)):
                for part in range(course.shape[1]):
                    course[year, part] += own[year, part] * master.level[row] / weight
    return course
