"""The first year's decision: by decomposition, or by the literal program where that is surer."""

from dataclasses import replace

import numpy as np

from keelplan.arrays import Ints
from keelplan.planning.fast.exact import SHORTFALL_GAP, ExactSearch, Solution
from keelplan.planning.fast.layout import Layout, dearest_plan
from keelplan.planning.fast.network_future import Prices
from keelplan.planning.fast.whole_year import Aim, propose
from keelplan.planning.options import Options
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.policy import Outlook, relative_gap
from keelplan.planning.watch import Watch

_PRICE_ROUNDS = 6
_LITERAL_FACILITY_YEARS = 10_000
"""Past this size the literal program rarely ends within its time limit."""
_SMALL_FACILITY_YEARS, _SMALL_FLOW = 400, 200
"""It ranks shortfalls quickly only up to this size, and this many branches times years squared."""


def solve_first_year(
    problem: Problem, layout: Layout, options: Options, watch: Watch
) -> tuple[Outlook, Prices]:
    search = ExactSearch(
        problem, layout, problem.start, options.gap, options.time_limit_seconds, watch
    )
    solution = search.solve(_PRICE_ROUNDS)
    if not search.is_settled(solution):
        from keelplan.planning.fast.first_year import close_gap  # OR-Tools is slow to load

        solution = close_gap(search, solution)
    outlook = _outlook(problem, layout, solution)
    if _in_doubt(problem, options, solution, outlook):
        from keelplan.planning.sno.literal import solve_literally

        literal = solve_literally(
            problem, problem.start, options.gap, options.time_limit_seconds, watch
        )
        outlook = _surer(problem, outlook, literal)
    return replace(outlook, valuation=solution.relaxed.valuation), solution.future.prices


def _outlook(problem: Problem, layout: Layout, solution: Solution) -> Outlook:
    future, action = solution.future, layout.in_facility_order(solution.action)
    cost_by_year = np.sum([course.spend for course in future.courses], axis=0)
    cost_by_year[0] = problem.spend(0, problem.start.cell, action)
    outlook = Outlook(
        action,
        cost_by_year,
        share=future.share,
        end_charge=float(sum(course.end_charge for course in future.courses)),
        gap=None,
        standards_met=future.meets_standards(problem),
        timed_out=solution.timed_out,
    )
    if future.is_feasible(problem):
        return replace(outlook, gap=relative_gap(outlook.objective(problem), solution.bound))
    return outlook


def _in_doubt(problem: Problem, options: Options, solution: Solution, outlook: Outlook) -> bool:
    if outlook.timed_out or outlook.proven(options.gap):
        return False
    size = len(problem.facility_ids) * problem.years
    if not solution.out_of_reach:
        return size <= _LITERAL_FACILITY_YEARS
    return size <= _SMALL_FACILITY_YEARS and len(problem.branches) * problem.years**2 <= _SMALL_FLOW


def _surer(problem: Problem, ours: Outlook, literal: Outlook) -> Outlook:
    """The literal program's answer, unless it ran out of time with none that is better."""
    if not literal.timed_out:
        return literal
    cheaper = not ours.standards_met or literal.objective(problem) < ours.objective(problem)
    return literal if literal.standards_met and cheaper else replace(ours, timed_out=True)


_ROUNDS = 30
_SHORT_ROUNDS, _SHORT_NODES, _SHORT_FACILITIES = 4, 300, 500
"""A shortfall has no gap to prove, so it gets a fixed effort, where a single job can matter."""


def close_gap(search: ExactSearch, solution: Solution) -> Solution:
    """Close the gap that prices leave: propose a decision by branching, cost it, add its cuts."""
    if not solution.out_of_reach:
        solution = _cheapest(search, solution)
    if solution.out_of_reach and len(search.problem.facility_ids) <= _SHORT_FACILITIES:
        solution = _least_short(search, solution)
    return solution


def _cheapest(search: ExactSearch, solution: Solution) -> Solution:
    """The best decision that meets the standards, or the proof that none does."""
    dearest, tried = dearest_plan(search.problem, search.position), list[Ints]()
    for _ in range(_ROUNDS):
        if search.is_settled(solution):
            return replace(solution, timed_out=False)
        if search.late():
            return replace(solution, timed_out=True)
        met, value = solution.future.is_feasible(search.problem), solution.future.value
        scale = max(min(value, dearest), 1.0)
        cutoff = value * (1 - 0.9 * search.gap) if met else dearest
        proposal = propose(search, Aim(False, scale, cutoff, 0.3 * search.gap), tried)
        if not met and proposal.bound >= dearest:
            return replace(solution, out_of_reach=True)
        solution = replace(solution, bound=max(solution.bound, proposal.bound))
        if proposal.action is not None:
            tried.append(proposal.action)
            solution = _better(search, solution, proposal.action)
    return solution


def _least_short(search: ExactSearch, solution: Solution) -> Solution:
    tried: list[Ints] = []
    for _ in range(_SHORT_ROUNDS):
        if search.is_settled(solution) or search.late():
            break
        value = solution.future.value
        cutoff = value * (1 - SHORTFALL_GAP)
        proposal = propose(search, Aim(True, value, cutoff, SHORTFALL_GAP, _SHORT_NODES), tried)
        if proposal.action is None:
            break
        tried.append(proposal.action)
        solution = _better(search, solution, proposal.action)
    return solution


def _better(search: ExactSearch, solution: Solution, action: Ints) -> Solution:
    """`solution` or the one that takes `action[facility]`. One that meets the standards wins."""
    if not search.problem.affords(search.position, action):
        return solution
    action = action[search.layout.members]
    other = replace(
        solution, action=action, future=search.future_of(action, solution.future.prices)
    )
    return min(
        solution, other, key=lambda s: (not s.future.is_feasible(search.problem), s.future.value)
    )
