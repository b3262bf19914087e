"""The year of each of a few large jobs, by a beam search. What they leave goes to all other work.

That other work is taken as divisible. Its worth in a year is concave in the money that it has had
by then: the area under its demand, which is known at a ladder of prices.
"""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.compiled import compiled, lean

WIDTH = 12
_DUST = 1e-9


class Offers(NamedTuple):
    """`[run, job, option]`. Each job's first option is to leave it out."""

    ahead: Ints
    """`[option]`: the years until it is done."""
    worth: Floats
    """Minus infinity where there is no such option."""
    need: Floats
    """The money that must be there in its year."""
    refund: Floats
    """What is expected to be left of that, as the job may turn out not to suit."""


class Means(NamedTuple):
    """The money of the coming years, and what it is worth to other work."""

    funds: Floats
    """`[run, year]`: the rest of each year's money, from the oldest that has not lapsed."""
    keeps_years: int
    committed: Floats
    """`[run, ahead]`."""
    demand: Floats
    """`[run, job, level, ahead]`: other work's spending by then, once that job has its option."""
    level: Floats
    """`[level]`, falling to about 0: the multiple of the usual prices at which demand is known."""
    step: Floats
    """`[ahead]`: by how much the usual price falls after that year."""


class Schedule(NamedTuple):
    option: Ints
    """`[run, job]`."""
    free: Floats
    """`[run]`: what other work may spend this year."""
    level: Floats
    """`[run, ahead]`: the multiple of the usual price at which that work's money runs out."""


@compiled
def schedule(offers: Offers, means: Means) -> Schedule:
    runs, jobs, options = offers.worth.shape
    years = len(means.step)
    found = Schedule(np.zeros((runs, jobs), np.int64), np.zeros(runs), np.zeros((runs, years)))
    need, refund = np.zeros((2, WIDTH, years)), np.zeros((2, WIDTH, years))
    worth, taken = np.zeros((2, WIDTH)), np.zeros((2, WIDTH, jobs), np.int64)
    score, source = np.empty(WIDTH), np.empty((WIDTH, 2), np.int64)
    area, had, level = np.empty(means.demand.shape[2:]), np.empty(years), np.empty(years)
    for run in range(runs):
        funds, count = means.funds[run], 1
        need[0, 0], refund[0, 0], worth[0, 0] = means.committed[run], 0.0, 0.0
        for job in range(jobs):
            old, new, kept, demand = job % 2, 1 - job % 2, 0, means.demand[run, job]
            _integrate(demand, means.level, area)
            for beam in range(count):
                needs, refunds = need[old, beam], refund[old, beam]
                for option in range(options):
                    if offers.worth[run, job, option] == -np.inf:
                        continue
                    ahead = offers.ahead[option]
                    before, back = needs[ahead], refunds[ahead]
                    needs[ahead] += offers.need[run, job, option]
                    refunds[ahead] += offers.refund[run, job, option]
                    if _leaves(funds, means.keeps_years, needs, had) or not option:
                        total = worth[old, beam] + offers.worth[run, job, option]
                        total += _other_work(had, refunds, demand, area, means, level)
                        kept = _keep(score, source, kept, total, beam, option)
                    needs[ahead], refunds[ahead] = before, back
            for place in range(kept):
                beam, option = source[place, 0], source[place, 1]
                need[new, place], refund[new, place] = need[old, beam], refund[old, beam]
                need[new, place, offers.ahead[option]] += offers.need[run, job, option]
                refund[new, place, offers.ahead[option]] += offers.refund[run, job, option]
                worth[new, place] = worth[old, beam] + offers.worth[run, job, option]
                taken[new, place] = taken[old, beam]
                taken[new, place, job] = option
            count = kept
        last, demand = jobs % 2, means.demand[run, jobs - 1]
        _leaves(funds, means.keeps_years, need[last, 0], had)
        _other_work(had, refund[last, 0], demand, area, means, found.level[run])
        found.option[run], found.free[run] = taken[last, 0], had[0]
    return found


@lean
def _leaves(funds: Floats, keeps_years: int, need: Floats, had: Floats) -> bool:
    """Pay each need from the latest money that it may use. `had[ahead]`: all the rest by then."""
    past, ahead = len(funds) - len(need), len(need) - 1
    owed, paid = need[ahead], True
    had[:] = 0.0
    for year in range(len(funds) - 1, -1, -1):
        left = funds[year]
        while ahead >= 0 and ahead + past >= year:
            if owed > 0 and ahead + past - keeps_years > year:
                owed, paid = 0.0, False
            if owed > left + _DUST:
                owed, left = owed - left, 0.0
                break
            left, ahead = max(left - owed, 0.0), ahead - 1
            owed = need[ahead] if ahead >= 0 else 0.0
        had[max(year - past, 0)] += left
    for later in range(1, len(had)):
        had[later] += had[later - 1]
    return paid and ahead < 0


@lean
def _integrate(demand: Floats, level: Floats, area: Floats) -> None:
    """`area[level, ahead]` under the demand, which is first made to rise as the price falls."""
    for ahead in range(demand.shape[1]):
        area[0, ahead] = demand[0, ahead] * level[0]
        for rung in range(1, len(level)):
            more = max(demand[rung, ahead] - demand[rung - 1, ahead], 0.0)
            demand[rung, ahead] = demand[rung - 1, ahead] + more
            area[rung, ahead] = area[rung - 1, ahead] + more * (level[rung] + level[rung - 1]) / 2


@lean
def _other_work(
    had: Floats, refund: Floats, demand: Floats, area: Floats, means: Means, level: Floats
) -> float:
    """Its worth. Also writes each year's `level`."""
    total, back, ladder = 0.0, 0.0, means.level
    for ahead in range(len(had)):
        back += refund[ahead]
        money, rung = had[ahead] + back, 0
        while rung < len(ladder) and demand[rung, ahead] <= money:
            rung += 1
        if rung == 0:
            level[ahead], worth = ladder[0], money * ladder[0]
        elif rung == len(ladder):
            level[ahead], worth = ladder[-1], area[-1, ahead]
        else:
            more = money - demand[rung - 1, ahead]
            share = more / (demand[rung, ahead] - demand[rung - 1, ahead])
            level[ahead] = ladder[rung - 1] + share * (ladder[rung] - ladder[rung - 1])
            worth = area[rung - 1, ahead] + more * (ladder[rung - 1] + level[ahead]) / 2
        total += means.step[ahead] * worth
    return total


@lean
def _keep(score: Floats, source: Ints, kept: int, total: float, beam: int, option: int) -> int:
    """Put it among the best so far, which are in falling order, and count them."""
    at = kept
    while at and score[at - 1] < total:
        if at < WIDTH:
            score[at], source[at, 0] = score[at - 1], source[at - 1, 0]
            source[at, 1] = source[at - 1, 1]
        at -= 1
    if at < WIDTH:
        score[at], source[at, 0], source[at, 1] = total, beam, option
    return min(kept + 1, WIDTH)
