"""Closing the gap that prices leave: propose a decision by branching, cost it, and add its cuts."""

from dataclasses import replace

from keelplan.arrays import Ints
from keelplan.planning.fast.exact import SHORTFALL_GAP, ExactSearch, Solution
from keelplan.planning.fast.layout import dearest_plan
from keelplan.planning.fast.whole_year import Aim, propose

_ROUNDS = 30
_SHORT_ROUNDS, _SHORT_NODES, _SHORT_FACILITIES = 4, 300, 500
"""A shortfall has no gap to prove, so it gets a fixed effort, where a single job can matter."""


def close_gap(search: ExactSearch, solution: Solution) -> Solution:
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
