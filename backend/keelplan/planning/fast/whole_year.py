"""This year's decision for the whole network, as one small mixed-integer program over the cuts.

Prices alone cannot see that a large job does not fit in what is left of a budget. Branching can,
and it is quick here because the cuts stand in for every later year (Benders' master problem).
"""

from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.fast.exact import ExactSearch
from keelplan.planning.fast.library import Library
from keelplan.planning.sno.program import (
    WHOLE,
    Choices,
    Terms,
    first_year_flow,
    first_year_spend,
    one_action_each,
    standard_limits,
    whole_branch,
)
from keelplan.planning.sno.solver import Program

_UNITS = 1e3
"""The objective is about this large, so that the solver's tolerances are nothing beside a gap."""


@dataclass(frozen=True, slots=True)
class Aim:
    lenient: bool
    """This year's standards may be missed, at their penalty."""
    scale: float
    """About the value of a good decision."""
    cutoff: float
    """Only a decision worth less than this is of interest."""
    gap: float
    nodes: int | None = None


@dataclass(frozen=True, slots=True)
class Proposal:
    action: Ints | None
    """`[facility]`; None where no decision was found."""
    bound: float
    """On the value of any decision; the cutoff if none is below that."""


def propose(search: ExactSearch, aim: Aim, tried: list[Ints]) -> Proposal:
    """The decision that the search's cuts value least, other than those already `tried`."""
    problem, position, program = search.problem, search.position, Program()
    choices = one_action_each(program, problem, position)
    for action in tried:
        taken = choices.variable[choices.action == action[choices.facility]]
        program.add(program.rows(1, upper=len(taken) - 1), taken, 1)
    if problem.grouped.any():
        whole_branch(program, problem, position, choices)
    spend = first_year_spend(program, problem, position, choices)
    if problem.has_budget:
        size = max(position.budget, 1.0) / WHOLE
        row = program.rows(1, upper=position.budget / size)
        program.add(row, spend.variable, spend.coefficient / size)
    arrival = first_year_flow(problem, position, choices)
    excess = standard_limits(program, problem, arrival)
    program.upper[excess.variable] = np.inf if aim.lenient else 0.0
    total, unit = program.variables(1), aim.scale / _UNITS
    program.upper[total] = aim.cutoff / unit
    own = _own_costs(search, choices, spend, excess)
    _add_markets(program, search, own, arrival, total, unit)
    objective = np.zeros(len(program.upper))
    objective[total] = 1
    answer = program.minimise(
        objective, gap=aim.gap, seconds=search.seconds_left, watch=search.watch, nodes=aim.nodes
    )
    if answer.values is None:
        return Proposal(None, -np.inf if answer.timed_out else aim.cutoff)
    return Proposal(choices.taken(answer.values), answer.bound * unit)


def _own_costs(
    search: ExactSearch, choices: Choices, spend: Terms, excess: Terms
) -> tuple[Terms, Terms]:
    """This year's spend and penalties, by branch."""
    problem, standards = search.problem, search.layout.standards
    closing = np.arange(len(spend.variable) - len(choices.variable))
    spender = np.append(problem.branch[choices.facility], closing)
    penalty = standards.penalty[np.searchsorted(standards.state, excess.key)]
    return (
        Terms(spender, spend.variable, spend.coefficient),
        Terms(np.nonzero(problem.max_share < 1)[0], excess.variable, excess.coefficient * penalty),
    )


def _add_markets(
    program: Program,
    search: ExactSearch,
    own: tuple[Terms, Terms],
    arrival: Terms,
    total: Ints,
    unit: float,
) -> None:
    """`total` is at least what each market says, and each branch at least its proven floor."""
    library, cuts, (spend, penalty) = search.library, search.library.frozen(), own
    budgets_worth = cuts.budgets_worth(search.problem, search.position)
    for number, market in enumerate(library.markets):
        # Each market is in units of its own, as scarce money can be worth millions of times more.
        size = max(unit, abs(budgets_worth[number]) / _UNITS)
        later = program.variables(len(search.branches))
        _add_cuts(program, library, arrival, cuts.value / size, cuts.span[number], later)
        row = program.rows(1, upper=budgets_worth[number] / size)
        program.add(row, total, -unit / size)
        sums = [(np.repeat(row, len(later)), cuts.price[number])]
        sums += [
            (program.rows(len(later), lower=floor / size), price[0])
            for price, floor in search.floors
            if library.market(price) is market
        ]
        for rows, price in sums:
            program.add(rows[spend.key], spend.variable, spend.coefficient * price / size)
            program.add(rows[penalty.key], penalty.variable, penalty.coefficient / size)
            program.add(rows, later, 1)


def _add_cuts(
    program: Program, library: Library, arrival: Terms, value: Floats, span: Ints, later: Ints
) -> None:
    """`later[branch]` is at least each of the branch's cuts."""
    problem = library.problem
    branch_of, cell = np.divmod(arrival.key, len(problem.cells))
    for branch, (first, end) in enumerate(span):
        own = branch_of == branch
        area = arrival.coefficient[own] * problem.branch_area_m2[branch] / WHOLE
        terms = np.unique(value[first:end, cell[own]], axis=0) * area
        size = np.maximum(abs(terms).max(axis=1) / _UNITS, 1.0)
        rows = program.rows(len(terms), upper=0)
        program.add(rows[:, None], arrival.variable[own], terms / size[:, None])
        program.add(rows, later[branch], -1 / size)
