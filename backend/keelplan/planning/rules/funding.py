"""Pay for wished-for work in order of priority until the money runs out."""

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.planning.problem.problem import Problem, sum_by_key
from keelplan.planning.simulation.policy import Situation

SAVING_YEARS = 3


def fund(
    problem: Problem, situation: Situation, funded: Ints, wished: Ints, priority: Floats
) -> Ints:
    """`[run, facility]`: `funded`, and as much of `wished` as the year's budget has room for.

    The highest priority goes first, and what does not fit is passed over for what does. Work that
    must be whole-branch is paid for whole or not at all.
    """
    wished = np.where(funded == 0, wished, 0)
    everything = funded + wished
    if not problem.has_budget:
        return everything
    year, cell = situation.year, situation.cell
    short = np.flatnonzero(problem.spend(year, cell, everything) > situation.budget)
    if len(short):
        left = situation.budget[short] - problem.spend(year, cell[short], funded[short])
        paid = _paid(
            problem, year, cell[short], funded[short], wished[short], priority[short], left
        )
        everything[short] = funded[short] + wished[short] * paid
    return everything


def saving_up(
    problem: Problem,
    situation: Situation,
    before: Ints,
    funded: Ints,
    wished: Ints,
    priority: Floats,
) -> Ints:
    """`funded`, without the work that jumped the queue past a job worth saving for."""
    year, cell, budget = situation.year, situation.cell, problem.budget
    coming = situation.funds[:, year + 1 :][:, : min(SAVING_YEARS, budget.keeps_years)].sum(axis=1)
    cost = problem.work_cost(year, cell, wished)
    waiting = (wished > 0) & (funded == 0) & (cost <= (situation.budget + coming)[:, None])
    first = np.where(waiting & (coming > 0)[:, None], priority, -np.inf).max(axis=1, keepdims=True)
    return np.where((priority < first) & ~problem.grouped[funded], before, funded)


def _paid(
    problem: Problem,
    year: int,
    cell: Ints,
    funded: Ints,
    wished: Ints,
    priority: Floats,
    left: Floats,
) -> Flags:
    """`[run, facility]`. A group's first facility in the queue stands for all of it."""
    run = np.arange(len(cell))[:, None]
    queue = np.argsort(-priority, axis=1, kind="stable")
    cell, wished, group = (
        one[run, queue] for one in (cell, wished, problem.work_groups(year, cell))
    )
    closes, grouped, branch = problem.closes[wished], problem.grouped[wished], problem.branch[queue]
    cost = problem.work_cost(year, cell, wished, queue)
    payer = np.broadcast_to(np.arange(cell.shape[1]), cell.shape)
    if grouped.any():
        payer = np.where(grouped, _first_of(group + 1, grouped), payer)
        cost = sum_by_key(cost, payer, cell.shape[1])
    waiting = (wished > 0) & (payer == np.arange(cell.shape[1]))
    closure = problem.closure_price[year]
    paid, closed = np.zeros(cell.shape, dtype=bool), problem.closed(funded)
    while True:
        closing = closes & ~closed[run, branch]
        waiting &= cost + closure * closing <= left[:, None]
        if not waiting.any():
            break
        price = cost * waiting
        if closure:
            closing &= waiting
            price += closure * (closing & (_first_of(branch, closing) == np.arange(cell.shape[1])))
        now = waiting & (price.cumsum(axis=1) <= left[:, None])
        left = left - (price * now).sum(axis=1)
        paid, waiting = paid | now, waiting & ~now
        runs, places = np.nonzero(now & closes)
        closed[runs, branch[runs, places]] = True
    by_facility = np.empty_like(paid)
    by_facility[run, queue] = paid[run, payer]
    return by_facility


def _first_of(key: Ints, among: Flags) -> Ints:
    """`[run, place]`: the first place in the run that is `among` and has the same key."""
    first = np.full((len(key), int(key.max()) + 1), key.shape[1] - 1)
    runs, places = np.nonzero(among)
    np.minimum.at(first, (runs, key[runs, places]), places)
    return np.take_along_axis(first, key, axis=1)
