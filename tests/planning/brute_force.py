"""The paper's program by enumeration, sharing nothing with the planner but the transitions."""

from collections import defaultdict
from itertools import product

import numpy as np
from scipy.optimize import linprog

from keelplan.deterioration.transitions import transition_probabilities


def cheapest(network, scenario, model):
    """The least expected cost and its first-year actions; infinity where nothing is feasible."""
    facilities = network.facilities
    menus = [[None, *(a for a in scenario.actions if f.surface in a.surfaces)] for f in facilities]
    choices = [
        choice
        for choice in product(*menus)
        if not scenario.whole_branch or _together(facilities, choice)
    ]
    costs = [_cost(facilities, choice, scenario, model) for choice in choices]
    best = choices[np.argmin(costs)]
    return min(costs), [action.name if action else "do_nothing" for action in best]


def _together(facilities, choice):
    majors = defaultdict(set)
    for facility, action in zip(facilities, choice, strict=True):
        majors[facility.branch, facility.surface].add(
            action if action and action.is_major else None
        )
    return all(len(taken) == 1 for taken in majors.values())


def _moves(cell, action, model):
    branch, location, surface, state, age = cell
    if action and action.is_major:
        return [((branch, location, action.becomes or surface, 1, 0), 1.0)]
    covariates = {"surface": surface, "location": location}
    chances = transition_probabilities(model, covariates, state, age, action and action.name)[0]
    return [
        ((branch, location, surface, after, age + 1 if after == state else 0), chance)
        for after, chance in enumerate(chances, 1)
        if chance > 0
    ]


def _cost(facilities, choice, scenario, model):
    """Variables are areas. The first year's are fixed at `choice`."""
    branch_area, columns, bounds = defaultdict(float), [], []
    for f, action in zip(facilities, choice, strict=True):
        branch_area[f.branch] += f.area_m2
        columns.append((0, (f.branch, f.location, f.surface, f.state, f.age_in_state), action))
        bounds.append((f.area_m2, f.area_m2))
    balance, limited, cost = defaultdict(dict), defaultdict(dict), []
    for number, (year, cell, action) in enumerate(columns):  # it grows as cells are reached
        cost.append(action.cost_per_m2(cell[3]) if action else 0.0)
        if scenario.budget is not None:
            limited[year, "budget", scenario.budget_by_year[year]][number] = cost[-1]
        for after, chance in _moves(cell, action, model):
            most = scenario.max_share[after[3] - 1] * branch_area[after[0]]
            limited[year, (after[0], after[3]), most][number] = chance
            if year + 1 == scenario.years:
                continue
            if (year + 1, after) not in balance:
                for later in (None, *(a for a in scenario.actions if after[2] in a.surfaces)):
                    balance[year + 1, after][len(columns)] = -1.0
                    columns.append((year + 1, after, later))
                    bounds.append((0, None))
            balance[year + 1, after][number] = chance
    limits = [key[2] for key in limited]
    equal = _matrix(balance, len(columns))
    found = linprog(cost, _matrix(limited, len(columns)), limits, equal, [0] * len(equal), bounds)
    return found.fun if found.success else np.inf


def _matrix(rows, width):
    matrix = np.zeros((len(rows), width))
    for row, entries in zip(matrix, rows.values(), strict=True):
        row[list(entries)] = list(entries.values())
    return matrix
