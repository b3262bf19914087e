"""The policy that buys condition: each year's work by its worth at the prices of later money."""

from dataclasses import dataclass, field, replace

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.planning.look_ahead.aims import bias_of, reward_of
from keelplan.planning.look_ahead.kernels.worth import backward, worths
from keelplan.planning.look_ahead.knapsack import best_within
from keelplan.planning.look_ahead.large_jobs import Jobs, LargeJobs, Timing
from keelplan.planning.look_ahead.lattice import Lattice, lattice_of
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.policy import Decision, Situation
from keelplan.planning.watch import Watch


@dataclass(frozen=True, slots=True)
class Tables:
    lattice: Lattice
    bias: Floats
    value: Floats
    """`[level, node]`."""
    large: LargeJobs | None


@dataclass(frozen=True, slots=True)
class Choice:
    """A year's work, and what it rests on. Arrays start with `[run]`."""

    action: Ints
    worth: Floats
    """`[run, facility, action]`: of all that follows it; minus infinity where it is not allowed."""
    price: Floats
    """Of this year's money."""


@dataclass(frozen=True, slots=True)
class BestValue:
    penalty: Floats
    """`[branch, year, state]`: the points of PCI that a standard takes off for ending there."""
    price: Floats
    """`[year]`: the usual price of money."""
    price_after: float
    """That of the years past the horizon, for each year of benefit that is left."""
    apart: tuple[int, ...]
    """The facilities that are each a kind of their own, as its prices were found."""
    jobs: Jobs = ()
    """With none, every future keeps to the usual prices. With some, each finds its own level."""
    levels: Floats = field(default_factory=lambda: np.ones(1))
    eagerness: float = 1.0
    """The large jobs' worth is multiplied by it, as the schedule flatters the other work."""
    thrift: float = 1.0
    """So is that of unspent money while one of them waits, as it may cost more than foreseen."""
    _tables: list[Tables] = field(default_factory=list, init=False, repr=False, compare=False)
    """Quicker to make again than to send."""

    def tables(self, problem: Problem, lattice: Lattice | None = None) -> Tables:
        if not self._tables:
            lattice = lattice or lattice_of(problem, self.apart).looking_beyond(self.price_after)
            reward, bias = reward_of(lattice, self.penalty), bias_of(lattice, self.penalty)
            if self.jobs:
                large = LargeJobs(lattice, self.jobs, reward, bias, self.price, self.levels)
                self._tables.append(Tables(lattice, bias, large.value, large))
            else:
                value = backward(lattice.paths, reward, bias, self.price)[0]
                self._tables.append(Tables(lattice, bias, value[None], None))
        return self._tables[0]

    def forget_tables(self) -> None:
        self._tables.clear()

    def inclined(self, eagerness: float, thrift: float) -> "BestValue":
        """Another, on the same tables."""
        other = replace(self, eagerness=eagerness, thrift=thrift)
        other._tables.extend(self._tables)
        return other

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision:
        return Decision(self.weigh(problem, situation).action)

    def weigh(self, problem: Problem, situation: Situation) -> Choice:
        tables, year = self.tables(problem), situation.year
        node, large = tables.lattice.nodes(year, situation.cell), tables.large
        timing = large and large.timing(situation, node, self.eagerness)
        level = timing.level if timing else np.ones(len(node))
        rung = np.interp(-level, -self.levels, np.arange(len(self.levels)))
        paths, count = tables.lattice.paths, len(problem.actions)
        worth = (
            worths(paths, tables.value, tables.bias, rung, node, count) * problem.area_m2[:, None]
        )
        price = level * self.price[year]
        kept = level * self.price[year + 1 :][: problem.budget.keeps_years].max(initial=0.0)
        open_worth = worth
        if large and timing:
            situation, open_worth = _around(problem, situation, worth, large.members, timing)
            kept = np.where(timing.saving, kept * self.thrift, kept)
        action = best_within(
            problem, situation, open_worth, price, kept if problem.has_budget else price
        )
        return Choice(action, worth, price)


def _around(
    problem: Problem, situation: Situation, worth: Floats, members: Ints, timing: Timing
) -> tuple[Situation, Floats]:
    """The year's money and choices, with the large jobs held to their schedule."""
    year, cell = situation.year, situation.cell
    least, done = problem.least_action(year, cell), timing.action
    dated = np.isin(np.arange(cell.shape[1]), members) & (least == 0)
    fixed = problem.spend(year, cell, np.maximum(least, done))
    budget = np.minimum(situation.budget, fixed + timing.free)
    if problem.grouped.any():  # Where a change of surface has regrouped a job, it is left free.
        kept = _whole_groups(problem.work_groups(year, cell) + 1, done)[:, None]
        dated, done = dated & kept, done * kept
    worth = np.where(dated[..., None] & problem.renews, -np.inf, worth)
    only = np.where(np.arange(len(problem.actions)) == done[..., None], 0.0, -np.inf)
    return replace(situation, budget=budget), np.where(done[..., None] > 0, only, worth)


def _whole_groups(group: Ints, action: Ints) -> Flags:
    """`[run]`: all of each group take the same action. Group 0 binds nobody."""
    runs, some = np.arange(len(group))[:, None], np.zeros((len(group), group.max() + 1), np.int64)
    some[runs, group] = action
    return np.asarray(((some[runs, group] == action) | (group == 0)).all(axis=1))
