"""The paper's procedure as published: one mixed-integer program for every year of every run."""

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
from keelplan.planning.sno.rounding import rounded
from keelplan.planning.sno.shortfall import least_shortfall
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
            short = least_shortfall(problem, position, sno, gap, seconds, watch)
            answer = replace(short, timed_out=short.timed_out or answer.timed_out)
        elif answer.timed_out:
            answer = _or_rounded(problem, position, sno, answer, seconds, watch)
        if answer.values is None:
            break
        action = sno.choices.taken(answer.values)
        if problem.affords(position, action):
            return _outlook(problem, position, sno, action, answer.values, answer)
    return least_outlook(problem, position)


def _or_rounded(
    problem: Problem, position: Position, sno: Sno, answer: Answer, seconds: float, watch: Watch
) -> Answer:
    """A search that was cut short may hold only the first answer that it met."""
    values = rounded(problem, position, sno, sno.objective, seconds, watch)
    if values is None or values @ sno.objective >= answer.objective:
        return answer
    return replace(answer, values=values, objective=float(values @ sno.objective))


def _outlook(
    problem: Problem, position: Position, sno: Sno, action: Ints, values: Floats, answer: Answer
) -> Outlook:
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
