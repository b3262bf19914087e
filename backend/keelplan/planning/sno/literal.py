"""The paper's procedure as published: one mixed-integer program for every year of every run."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.deterioration.model import Model
from keelplan.planning.options import Options
from keelplan.planning.problem.problem import Position, Problem
from keelplan.planning.simulation.policy import (
    Decision,
    Outlook,
    Situation,
    Strategy,
    least_outlook,
    relative_gap,
)
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.sno.program import WHOLE, Sno, build_sno, end_charges
from keelplan.planning.sno.rounding import completed, rounded
from keelplan.planning.sno.solver import Answer
from keelplan.planning.watch import Watch

_BUDGET_MARGINS = (0.0, 2e-6, 1e-4)


@dataclass(frozen=True, slots=True)
class LiteralPolicy:
    gap: float
    time_limit_seconds: float

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision:
        outlooks = [
            solve_literally(
                problem, situation.position(run), self.gap, self.time_limit_seconds, watch
            )
            for run in range(len(situation.cell))
        ]
        return Decision(
            np.stack([outlook.action for outlook in outlooks]),
            np.array([not outlook.standards_met for outlook in outlooks]),
            np.array([outlook.timed_out for outlook in outlooks]),
        )


def prepare_literally(
    problem: Problem,
    model: Model,
    options: Options,
    watch: Watch,
    announce: Callable[[Prepared], None],
) -> Prepared:
    policy = LiteralPolicy(options.gap, options.time_limit_seconds)
    outlook = solve_literally(problem, problem.start, policy.gap, policy.time_limit_seconds, watch)
    prepared = Prepared(problem, model, options, outlook, Strategy("paper", outlook.action, policy))
    announce(prepared)
    return prepared


def solve_literally(
    problem: Problem, position: Position, gap: float, seconds: float, watch: Watch
) -> Outlook:
    """The cheapest decision that meets the standards or, if none does, misses them least."""
    # A solver holds a row only to within its tolerance, but the budget is hard.
    for margin in _BUDGET_MARGINS:
        sno = build_sno(problem, position)
        if sno.budget_row is not None:
            sno.program.row_upper[sno.budget_row] *= 1 - margin
        answer = sno.program.minimise(sno.objective, gap=gap, seconds=seconds, watch=watch)
        if answer.values is None:
            short = least_shortfall(sno, gap, seconds, watch)
            answer = replace(short, timed_out=short.timed_out or answer.timed_out)
        elif answer.timed_out:
            answer = _or_rounded(sno, answer, seconds, watch)
        if answer.values is None:
            break
        action = sno.choices.taken(answer.values)
        if problem.affords(position, action):
            return _outlook(sno, action, answer.values, answer)
    return least_outlook(problem, position)


def _or_rounded(sno: Sno, answer: Answer, seconds: float, watch: Watch) -> Answer:
    """A search that was cut short may hold only the first answer that it met."""
    values = rounded(sno, sno.objective, seconds, watch)
    if values is None or values @ sno.objective >= answer.objective:
        return answer
    return replace(answer, values=values, objective=float(values @ sno.objective))


def _outlook(sno: Sno, action: Ints, values: Floats, answer: Answer) -> Outlook:
    problem, position = sno.problem, sno.position
    places = len(problem.branches) * len(problem.cells)
    in_state = np.eye(problem.state_count)[problem.cells.state]
    ends = [arrival.evaluate(values, places) for arrival in sno.arrivals]
    share = np.stack([end.reshape(len(problem.branches), -1) @ in_state for end in ends], axis=1)
    cost_by_year = np.maximum(sno.spend.evaluate(values, len(ends)), 0.0)
    cost_by_year[0] = problem.spend(position.year, position.cell, action)
    return Outlook(
        action,
        cost_by_year,
        share / WHOLE,
        end_charge=float(ends[-1] @ end_charges(problem, np.arange(places))),
        gap=relative_gap(answer.objective, answer.bound),
        standards_met=problem.meets_standards(share / WHOLE),
        timed_out=answer.timed_out,
    )


_EXCESS_SLACK = 1e-7
"""How far a later stage may raise an excess that an earlier one has minimised, as a share of it."""
_WEIGHT_RANGE = (1e5, 1e2)
"""Of the worst state's excess and the best's, against the cost, in one blended objective."""


def least_shortfall(sno: Sno, gap: float, seconds: float, watch: Watch) -> Answer:
    """Where the standards cannot be met: the least excess, worst state first, then cost."""
    program, excess = sno.program, sno.excess
    program.upper[excess.variable] = np.inf
    stages = [_excess_in(sno, state) for state in np.unique(excess.key)[::-1]]
    blend = _blend(sno, stages)
    values = start = rounded(sno, blend, seconds, watch)
    deadline = time.monotonic() + seconds
    for objective in (*stages, sno.objective):
        left = max(deadline - time.monotonic(), 1e-3)
        answer = program.minimise(objective, gap=gap, seconds=left, watch=watch, hint=values)
        if answer.values is None or (answer.timed_out and _beats(values, answer, objective)):
            break
        if objective is sno.objective:
            return answer
        values = answer.values
        if answer.timed_out:
            break
        row = program.rows(1, upper=max(answer.objective, 0.0) * (1 + _EXCESS_SLACK))
        program.add(row, np.arange(len(objective)), objective)
    if values is not None and values is not start:
        # The stages that were not reached have left later years' work to chance.
        tidied = completed(sno, sno.choices.taken(values), blend, seconds, watch)
        values = values if tidied is None else tidied
    if values is not None and objective is sno.objective:
        return replace(answer, values=values, objective=float(values @ objective))
    return Answer(values, np.inf, -np.inf, answer.timed_out)


def _beats(values: Floats | None, answer: Answer, objective: Floats) -> bool:
    return values is not None and bool(values @ objective <= answer.objective * (1 + _EXCESS_SLACK))


def _excess_in(sno: Sno, state: int) -> Floats:
    own, objective = sno.excess.key == state, np.zeros(len(sno.objective))
    objective[sno.excess.variable[own]] = sno.excess.coefficient[own]
    return objective


def _blend(sno: Sno, stages: list[Floats]) -> Floats:
    renewal_cost = sno.problem.cost_per_m2.max() or 1.0
    weights = np.geomspace(*_WEIGHT_RANGE, len(stages))
    blend = sno.objective / renewal_cost + weights @ np.reshape(stages, (-1, len(sno.objective)))
    return np.asarray(blend * 1e4 / (blend.max() or 1.0))
