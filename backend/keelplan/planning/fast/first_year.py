"""The first year's decision: by decomposition, or by the literal program where that is surer."""

from dataclasses import replace

import numpy as np

from keelplan.planning.fast.exact import ExactSearch, Solution
from keelplan.planning.fast.layout import Layout
from keelplan.planning.fast.network_future import Prices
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
        from keelplan.planning.fast.branching import close_gap  # OR-Tools is slow to load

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
