"""Money for committed work: refuse what the budget cannot pay, and save up for the rest."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.notices import Notice, refuse_if_any, some_of
from keelplan.planning.problem.problem import MONEY_ROUNDING, Problem


def reserves_for_commitments(problem: Problem) -> Problem:
    """The problem with its `reserve` filled in. Raises `InputError` for work over budget."""
    if not problem.has_budget or not problem.scenario.committed:
        return problem
    work = list(problem.committed_work())
    needed = np.array([problem.spend(y, cell, action) for y, (action, cell) in enumerate(work)])
    refuse_if_any(_over_budget(problem, needed, [action for action, _ in work]))
    if not problem.scenario.carry_over:
        return problem
    reserve = np.zeros(problem.years)
    for year in reversed(range(1, problem.years)):
        reserve[year - 1] = max(needed[year] + reserve[year] - problem.budget[year], 0.0)
    start = replace(problem.start, budget=float(problem.budget[0] - reserve[0]))
    return replace(problem, reserve=reserve, start=start)


def _over_budget(problem: Problem, needed: Floats, committed: list[Ints]) -> Iterator[Notice]:
    carried = 0.0
    for year, calendar_year in enumerate(problem.scenario.calendar_years):
        funds = problem.budget[year] + carried
        if needed[year] > funds * MONEY_ROUNDING:
            booked = np.flatnonzero(committed[year])
            actions = sorted({problem.actions[a] for a in committed[year][booked]})
            yield Notice(
                "committed_over_budget",
                f"The work committed for {calendar_year} ({' and '.join(actions)} on "
                f"{some_of([problem.facility_ids[f] for f in booked])}) costs up to "
                f"{needed[year]:,.0f}, but that year's budget allows {funds:,.0f}. "
                "Raise the budget, or move or remove some of the work.",
                column="budget",
            )
        carried = max(funds - needed[year], 0.0) if problem.scenario.carry_over else 0.0
