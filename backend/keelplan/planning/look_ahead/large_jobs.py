"""The few jobs that are large beside the budget: when to do each, and what to save for them."""

from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.planning.look_ahead.kernels.saving import Means, Offers, schedule
from keelplan.planning.look_ahead.kernels.worth import backward, spend_ahead, wait_a_year, worths
from keelplan.planning.look_ahead.lattice import Lattice
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.policy import Situation

Jobs = tuple[tuple[int, ...], ...]
"""Each is the facilities that take major work together, from the largest job down."""
MOST_JOBS = 8
LARGE = 0.25
"""Of a mean year's budget."""
WINDOW = 10
"""The years ahead in which jobs are dated."""
_STANDARD_STAKE = 5.0
_LEAST_CHANCE = 0.02


def large_jobs(problem: Problem) -> Jobs:
    """A work group is one job, and so is any facility that is in none.

    Where there are too many, those of the highest priority and those under a standard count most.
    """
    cells, cell = problem.cells, problem.start.cell
    cheapest = problem.cheapest_renewal()
    kind, known = cells.family * len(cells.surfaces) + cells.surface, np.isfinite(cheapest)
    total, count = (np.bincount(kind, one) for one in (np.where(known, cheapest, 0.0), known))
    price = (total / np.maximum(count, 1))[kind[cell]] * problem.area_m2
    limited = problem.has_standard[problem.branch]
    stake = problem.weight * np.where(limited, _STANDARD_STAKE, 1.0)
    members: dict[int, list[int]] = {}
    for facility, group in enumerate(problem.work_groups(0, cell).tolist()):
        members.setdefault(group if group >= 0 else -1 - facility, []).append(facility)
    least = max(LARGE * problem.budget.amount.mean() - problem.scenario.closure_cost, 0.0)
    large = [job for job in members.values() if price[job].sum() > least]
    chosen = sorted(large, key=lambda job: -stake[job].sum())[:MOST_JOBS]
    return tuple(tuple(job) for job in sorted(chosen, key=lambda job: -price[job].sum()))


@dataclass(frozen=True, slots=True)
class Timing:
    """What the schedule means for this year. Arrays start with `[run]`."""

    action: Ints
    """`[run, facility]`: the large jobs that are done now."""
    free: Floats
    """What other work may spend."""
    level: Floats
    """The multiple of the usual prices that later years' money is expected to have."""
    saving: Flags
    """A large job is dated in a later year."""


class LargeJobs:
    """Each job's worth in each year ahead, and all other work's demand for money."""

    def __init__(
        self,
        lattice: Lattice,
        jobs: Jobs,
        reward: Floats,
        bias: Floats,
        price: Floats,
        levels: Floats,
    ) -> None:
        problem, paths = lattice.problem, lattice.paths
        self.lattice, self.jobs, self.price, self.levels = lattice, jobs, price, levels
        self.members = np.concatenate(jobs)
        self.firsts = np.cumsum([0, *map(len, jobs)])[:-1]
        self.among = np.isin(lattice.founder, self.members)
        self.bias = np.where(lattice.optional, bias, -np.inf)
        """Of the work that may be offered, which committed work is not."""
        renews = problem.renews[paths.action]
        waiting = bias + lattice.barring(renews & self.among[lattice.source])
        self.first = np.append(0, np.minimum(problem.years - lattice.year, WINDOW).cumsum())
        self.value = np.empty((len(levels), len(reward)))
        """`[level, node]`, with the large jobs left out, as the schedule decides those."""
        self.spend = np.empty((2, len(levels), self.first[-1]), dtype=np.float32)
        """With the large jobs done at those prices too, and with them left out."""
        cost = paths.cost * lattice.optional
        for rung, level in enumerate(levels):
            _, with_jobs = backward(paths, reward, bias, level * price)
            self.value[rung], without = backward(paths, reward, waiting, level * price)
            for best, out in zip((with_jobs, without), self.spend[:, rung], strict=True):
                spend_ahead(paths, best, cost, self.first, out)
        self._date(reward, bias, waiting, renews & lattice.optional)
        self.committed = problem.committed_spend()

    def _date(self, reward: Floats, bias: Floats, waiting: Floats, major: Flags) -> None:
        """`dated[ahead, limit, part, node]`: the worth, cost and chance of major work in that year.

        It is done only if the facility is by then no worse than the limit, a state.
        """
        lattice, paths, price = self.lattice, self.lattice.paths, self.price

        def earlier(later: Floats) -> Floats:
            return wait_a_year(paths, reward, waiting, price, self.among, later)

        never = backward(paths, reward, bias, price)[0][None]
        for _ in range(WINDOW):
            never = earlier(never)
        moves = np.flatnonzero(major & self.among[lattice.source] & np.isfinite(bias))
        moves = moves[np.argsort(-paths.cost[moves], kind="stable")]  # the cheapest is written last
        state = lattice.problem.cells.state[lattice.cell[lattice.source[moves]]]
        limits, aheads = np.unique(state), min(WINDOW, lattice.problem.years) - 1
        self.dated = np.empty((aheads, len(limits), 3, self.among.sum()))
        for number, limit in enumerate(limits):
            own = moves[state <= limit]
            node, then = lattice.source[own], np.vstack([never, np.zeros((2, len(reward)))])
            renewed = never[0, paths.next_node[paths.first_entry[own]]]
            then[0, node] = reward[node] + renewed - price[lattice.year[node]] * paths.cost[own]
            then[1, node], then[2, node] = paths.cost[own], 1.0
            for ahead in range(aheads):
                then = earlier(then)
                self.dated[ahead, number] = then[:, self.among]
        self.never, self.reward = never, reward
        self.place = self.among.cumsum() - 1

    def timing(self, situation: Situation, node: Ints, eagerness: float) -> Timing:
        problem, year = self.lattice.problem, situation.year
        years = min(problem.years - year, WINDOW)
        offers, actions = self._offers(situation, node[:, self.members], years)
        means = self._means(situation, node, years)
        found = schedule(offers._replace(worth=offers.worth * eagerness), means)
        action = np.zeros_like(node)
        action[:, self.members] = np.repeat(
            actions[found.option], list(map(len, self.jobs)), axis=1
        )
        later = slice(min(1, years - 1), years)
        level = (found.level[:, later] * means.step[later]).sum(axis=1) / means.step[later].sum()
        return Timing(action, found.free, level, offers.ahead[found.option].max(axis=1) > 0)

    def _by_job(self, by_member: Floats) -> Floats:
        """`[run, member, ...]` for each m2, to `[run, job, ...]`."""
        area = self.lattice.problem.area_m2[self.members].reshape(-1, *[1] * (by_member.ndim - 2))
        return np.asarray(np.add.reduceat(by_member * area, self.firsts, axis=1))

    def _offers(self, situation: Situation, node: Ints, years: int) -> tuple[Offers, Ints]:
        """Never, each major action now, and the cheapest in each later year. Also their actions."""
        problem, year = self.lattice.problem, situation.year
        majors, cell = np.flatnonzero(problem.renews), situation.cell[:, self.members]
        never = self._by_job(self.never[0, node][..., None])
        level, count = np.zeros(len(node)), len(problem.actions)
        worth = worths(self.lattice.paths, self.never, self.bias, level, node, count)[..., majors]
        now = self._by_job(worth + self.reward[node][..., None])
        cost = self._by_job(problem.cost_per_m2[majors].T[cell]) * problem.price_level[year]
        cost += problem.closure_price[year] * problem.closes[majors]
        dated = self._by_job(
            self.dated[: years - 1, ..., self.place[node]].transpose(3, 4, 2, 0, 1)
        )
        net, paid, chance = np.moveaxis(dated, 2, 0)  # [run, job, ahead, limit]
        chance = chance / self._by_job(np.ones((1, len(self.members), 1, 1)))
        added = np.diff(chance, prepend=0.0)
        need = np.maximum(np.diff(paid, prepend=0.0) / np.maximum(added, _LEAST_CHANCE), paid)
        gross = net + paid * self.price[year + 1 : year + years, None]
        later = np.where(added > _LEAST_CHANCE, gross, -np.inf)
        flat = (*later.shape[:2], -1)
        ahead = np.repeat(np.arange(1, years), later.shape[-1])
        offers = Offers(
            ahead=np.append(np.zeros(1 + len(majors), dtype=np.int64), ahead),
            worth=np.concatenate([never, now, later.reshape(flat)], axis=2) - never,
            need=np.concatenate([0 * never, cost, need.reshape(flat)], axis=2),
            refund=np.concatenate([0 * never, 0 * cost, (need - paid).reshape(flat)], axis=2),
        )
        return offers, np.array([0, *majors, *0 * ahead])

    def _means(self, situation: Situation, node: Ints, years: int) -> Means:
        problem, year = self.lattice.problem, situation.year
        budget, end = problem.budget, year + years
        committed = np.tile(self.committed[year:end], (len(node), 1))
        least = problem.least_action(year, situation.cell)
        committed[:, 0] = problem.spend(year, situation.cell, least)
        committed[:, -1] += budget.reserve[end - 1]
        at = self.first[node][..., None] + np.arange(years)
        whole = np.einsum("lrfy,f->rly", self.spend[0][:, at], problem.area_m2)
        with_jobs, without = self.spend[:, :, at[:, self.members]].transpose(0, 2, 3, 1, 4)
        demand = whole[:, None] - self._by_job(with_jobs - without).cumsum(axis=1)
        return Means(
            np.ascontiguousarray(situation.funds[:, max(year - budget.keeps_years, 0) : end]),
            budget.keeps_years,
            committed,
            np.ascontiguousarray(demand),
            self.levels,
            step=-np.diff(self.price[year:end], append=0.0),
        )
