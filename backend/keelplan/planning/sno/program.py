"""The paper's program, (9) to (19), for one year's position."""

from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.problem.problem import Position, Problem
from keelplan.planning.sno.solver import Program

WHOLE = 1000.0
"""Shares are in thousandths of a branch, so that solver tolerances are nothing beside 0.1%."""


@dataclass(frozen=True, slots=True)
class Terms:
    """A linear expression for each key: `coefficient * variable`, summed over equal keys."""

    key: Ints
    variable: Ints
    coefficient: Floats

    def evaluate(self, values: Floats, key_count: int) -> Floats:
        weights = self.coefficient * values[self.variable]
        return np.bincount(self.key, weights, minlength=key_count).astype(float)


@dataclass(frozen=True, slots=True)
class Choices:
    """The binary variables x of equation (10), one for each facility and allowed action."""

    facility: Ints
    action: Ints
    variable: Ints

    def taken(self, values: Floats) -> Ints:
        """`[facility]`: the actions of an answer."""
        chosen = values[self.variable] > 0.5
        action = np.zeros(self.facility.max() + 1, dtype=np.int64)
        action[self.facility[chosen]] = self.action[chosen]
        return action


@dataclass(frozen=True, slots=True)
class Sno:
    problem: Problem
    position: Position
    program: Program
    choices: Choices
    spend: Terms
    """By year from the position's, in each year's money."""
    arrivals: list[Terms]
    """For each year's end, the share in each `branch * cells + cell`."""
    excess: Terms
    """By state: the area over the standards in m2, summed over branches and years."""
    objective: Floats
    """Equation (9), in present value."""
    budget_row: int | None
    """This year's."""


def build_sno(problem: Problem, position: Position) -> Sno:
    program = Program()
    choices = one_action_each(program, problem, position)
    if problem.grouped.any():
        whole_branch(program, problem, position, choices)
    spends = [first_year_spend(program, problem, position, choices)]
    arrivals = [first_year_flow(problem, position, choices)]
    for year in range(position.year + 1, problem.years):
        spend, arrival = yearly_flow(program, problem, year, arrivals[-1])
        spends.append(Terms(spend.key - position.year, spend.variable, spend.coefficient))
        arrivals.append(arrival)
    excess = _joined([standard_limits(program, problem, arrival) for arrival in arrivals])
    spend = _joined(spends)
    budget_row = budget_limits(program, problem, position, spend) if problem.has_budget else None
    objective = expected_cost(program, problem, position, spend, arrivals[-1])
    return Sno(problem, position, program, choices, spend, arrivals, excess, objective, budget_row)


def one_action_each(program: Program, problem: Problem, position: Position) -> Choices:
    """Equations (10), (13) and (18)."""
    facility, action = np.nonzero(problem.allowed[position.year][:, position.cell].T)
    variable = program.variables(len(facility), binary=True)
    program.add(program.rows(len(position.cell), 1, 1)[facility], variable, 1)
    return Choices(facility, action, variable)


def whole_branch(program: Program, problem: Problem, position: Position, choices: Choices) -> None:
    """Equation (19): a grouped action is taken by all of a work group, or by none."""
    groups = problem.work_groups(position.year, position.cell)
    group = groups[choices.facility]
    grouped = problem.grouped[choices.action] & (group >= 0)
    pairs, pair, able = np.unique(
        group[grouped] * len(problem.actions) + choices.action[grouped],
        return_inverse=True,
        return_counts=True,
    )
    together = program.variables(len(pairs), binary=True)
    members = np.bincount(groups[groups >= 0])[pairs // len(problem.actions)]
    program.upper[together[able < members]] = 0
    rows = program.rows(len(pair), 0, 0)
    program.add(rows, choices.variable[grouped], 1)
    program.add(rows, together[pair], -1)


def first_year_spend(
    program: Program, problem: Problem, position: Position, choices: Choices
) -> Terms:
    """The first sum of (9), and a closure for each branch that its work closes."""
    facility, variable = choices.facility, choices.variable
    cost = problem.work_cost(position.year, position.cell[facility], choices.action, facility)
    if problem.scenario.closure_cost:
        closed = program.variables(len(problem.branches), binary=True)
        closing = problem.closes[choices.action]
        rows = program.rows(int(closing.sum()), upper=0)
        program.add(rows, variable[closing], 1)
        program.add(rows, closed[problem.branch[facility[closing]]], -1)
        variable = np.append(variable, closed)
        cost = np.append(cost, np.full(len(closed), problem.closure_price[position.year]))
    return Terms(np.zeros(len(variable), dtype=int), variable, cost)


def first_year_flow(problem: Problem, position: Position, choices: Choices) -> Terms:
    """Equation (14), put into the first year's (15)."""
    branch = problem.branch[choices.facility]
    share = WHOLE * problem.area_m2[choices.facility] / problem.branch_area_m2[branch]
    return _moved(
        problem,
        branch[:, None],
        position.possible_cell[choices.facility],
        choices.action[:, None],
        choices.variable[:, None],
        position.possible_chance[choices.facility] * share[:, None],
    )


def yearly_flow(
    program: Program, problem: Problem, year: int, arrival: Terms
) -> tuple[Terms, Terms]:
    """Equations (11), (15) and (18), which imply (12). Gives the year's spend and arrivals."""
    places, place_of_term = np.unique(arrival.key, return_inverse=True)
    branches, cells = np.divmod(places, len(problem.cells))
    place, action = np.nonzero(problem.allowed[year][:, cells].T)
    variable = program.variables(len(place))
    rows = program.rows(len(places), 0, 0)
    program.add(rows[place_of_term], arrival.variable, arrival.coefficient)
    program.add(rows[place], variable, -1)
    branch, cell = branches[place], cells[place]
    whole_cost = problem.cost_per_m2[action, cell] * problem.branch_area_m2[branch]
    # A share of a branch cannot be closed, so it bears that share of a closure.
    whole_cost += problem.scenario.closure_cost * problem.closes[action]
    cost = whole_cost * problem.price_level[year] / WHOLE
    return (
        Terms(np.full(len(place), year), variable, cost),
        _moved(problem, branch, cell, action, variable, np.ones(len(place))),
    )


def standard_limits(program: Program, problem: Problem, arrival: Terms) -> Terms:
    """Equation (17) at one year's end. Gives the excess, which is held at 0 until it must rise."""
    limited = problem.max_share < 1
    limited_branch, limited_state = np.nonzero(limited)
    row = np.full(limited.shape, -1)
    row[limited] = program.rows(len(limited_state), upper=WHOLE * problem.max_share[limited])
    branch, cell = np.divmod(arrival.key, len(problem.cells))
    rows = row[branch, problem.cells.state[cell]]
    program.add(rows[rows >= 0], arrival.variable[rows >= 0], arrival.coefficient[rows >= 0])
    excess = program.variables(len(limited_state))
    program.upper[excess] = 0
    program.add(row[limited], excess, -1)
    return Terms(limited_state, excess, problem.branch_area_m2[limited_branch] / WHOLE)


def budget_limits(program: Program, problem: Problem, position: Position, spend: Terms) -> int:
    """Equation (16). With carry-over, each row holds all the years up to its own."""
    limits, covers = problem.budget.rows(position.year, position.budget)
    scale = np.maximum(limits, 1.0) / WHOLE
    rows = program.rows(len(limits), upper=limits / scale)
    for row, years, size in zip(rows, covers, scale, strict=True):
        kept = years[spend.key] > 0
        program.add(row, spend.variable[kept], spend.coefficient[kept] / size)
    return int(rows[0])


def expected_cost(
    program: Program, problem: Problem, position: Position, spend: Terms, last: Terms
) -> Floats:
    """Equation (9), discounted, with the charge for the condition at the horizon."""
    objective = np.zeros(len(program.upper))
    np.add.at(
        objective, spend.variable, spend.coefficient * problem.discount[position.year + spend.key]
    )
    np.add.at(objective, last.variable, last.coefficient * end_charges(problem, last.key))
    return objective


def end_charges(problem: Problem, place: Ints) -> Floats:
    branch, cell = np.divmod(place, len(problem.cells))
    return np.asarray(problem.end_charge_per_m2[cell] * problem.branch_area_m2[branch] / WHOLE)


def _moved(
    problem: Problem, branch: Ints, cell: Ints, action: Ints, variable: Ints, share: Floats
) -> Terms:
    chance = problem.cells.chance[action, cell] * share[..., None]
    place = branch[..., None] * len(problem.cells) + problem.cells.next_cell[action, cell]
    possible = chance > 0
    variables = np.broadcast_to(variable[..., None], chance.shape)
    return Terms(place[possible], variables[possible], chance[possible])


def _joined(parts: list[Terms]) -> Terms:
    return Terms(
        np.concatenate([part.key for part in parts]),
        np.concatenate([part.variable for part in parts]),
        np.concatenate([part.coefficient for part in parts]),
    )
