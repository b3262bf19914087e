"""Find the prices, the standards' penalties and the first year's work that buy the most."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from keelplan.arrays import Floats
from keelplan.planning.look_ahead.aims import (
    OUT_OF_REACH,
    bias_of,
    point_worth,
    reward_of,
    standard_scale,
)
from keelplan.planning.look_ahead.best_value import BestValue, Choice
from keelplan.planning.look_ahead.judging import Judge, Showing
from keelplan.planning.look_ahead.large_jobs import Jobs
from keelplan.planning.look_ahead.relaxation import Relaxation
from keelplan.planning.look_ahead.tables import renewal_per_m2
from keelplan.planning.simulation.policy import Strategy, first_situation, strategy_of

_STAGE = "Pricing the money"
_LEVELS = np.append(np.geomspace(6, 0.15, 11), 1e-3)
_INCLINATIONS = ((1.3, 1.0), (1.0, 1.3), (1.3, 1.3), (1.3, 1.8))
_PRICE_MULTIPLES = (0.8, 1.2)
_FIRST_YEAR_SHARES = (0.0, 0.2, 0.5)
_FIRST_PENALTY, _LEAST_PENALTY, _HIGHEST_PENALTY = 30.0, 0.3, 3000.0
_FIRST_STEP, _PENALTY_ROUNDS = 5.0, 6
_USUAL_GAIN = 30.0
"""The points of PCI that a renewal adds, roughly. It only sets the range of prices to try."""
_LEAST_PRICE = 1e-4
_ROUGHLY = 1e-5
_MANY_NODES = 100_000
_NEGLIGIBLE = 0.05
"""Points of score."""


@dataclass(frozen=True, slots=True)
class TunedValue:
    best: Showing
    without_standards: Showing
    choice_without_standards: Choice
    timed_out: bool

    @property
    def policy(self) -> BestValue:
        return policy_of(self.best)


class ValueTuning:
    """Every choice is made by simulation, on futures that are never reported."""

    def __init__(
        self, judge: Judge, jobs: Jobs, price_after: float, name: str, seconds: float
    ) -> None:
        self.judge, self.jobs, self.name = judge, jobs, name
        self.terms = price_after, tuple(facility for job in jobs for facility in job)
        self.holder: BestValue | None = None
        self.lattice, self.problem = judge.lattice, judge.problem
        self.deadline, self.timed_out = time.monotonic() + seconds, False
        problem = self.problem
        years = problem.years + sum(problem.scenario.weights_after) - np.arange(problem.years)
        gain = _USUAL_GAIN * point_worth(problem).max() * years
        self.typical = gain / (renewal_per_m2(problem) * problem.price_level[:-1])
        """`[year]`: about the price at which the best renewal just pays."""
        self.typical = np.minimum.accumulate(self.typical) * (1 - 1e-3 * np.arange(problem.years))
        self.price = self._relaxed(judge.no_penalty)

    def tune(self) -> TunedValue:
        judge, saves_up = self.judge, bool(self.jobs and self.problem.budget.carries_over)
        judge.watch.report(_STAGE, 0.0)
        best = plain = self._show(self._policy(judge.no_penalty, saves_up))
        unbound = policy_of(plain).weigh(self.problem, first_situation(self.problem))
        if best.excess.any():
            best = self._holding_standards(plain, saves_up)
        if self.problem.has_budget:
            judge.watch.report(_STAGE, 0.5)
            tried = [best, *self._each(map(self._strategy, self._variants(policy_of(best))))]
            judge.watch.report(_STAGE, 0.8)
            tried += [*self._each(self._first_years(judge.best(tried), tried))]
            best = judge.best(tried)
            for tidier in self._each(self._without_late_upkeep(best)):
                best = judge.best([best, replace(tidier, merit=tidier.merit + _NEGLIGIBLE)])
        self._give_tables(policy_of(best))
        return TunedValue(best, plain, unbound, self.timed_out)

    def _relaxed(self, penalty: Floats) -> Floats:
        problem, lattice = self.problem, self.lattice
        if not problem.has_budget:
            return problem.discount[:-1].copy()
        relaxation = Relaxation(lattice, reward_of(lattice, penalty), bias_of(lattice, penalty))
        price = relaxation.solve(problem.budget.amount, self.judge.watch, _ROUGHLY).price
        return np.asarray(np.maximum(price, _LEAST_PRICE * self.typical))

    def _policy(self, penalty: Floats, dates_jobs: bool) -> BestValue:
        if not dates_jobs:
            return BestValue(
                penalty, self._relaxed(penalty) if penalty.any() else self.price, *self.terms
            )
        usual = self.price.sum() / self.typical.sum()
        top = max(30 * (1 + penalty.sum(axis=-1).max() / _USUAL_GAIN) / usual, 4 * _LEVELS[0])
        rungs = min(int(np.log(top / _LEVELS[0]) / np.log(3)) + 2, 10)
        levels = np.append(np.geomspace(top, _LEVELS[0], rungs)[:-1], _LEVELS)
        if len(self.lattice.cell) > _MANY_NODES:
            levels = np.append(levels[:-1:2], levels[-1])
        return BestValue(penalty, usual * self.typical, *self.terms, self.jobs, levels)

    def _give_tables(self, policy: BestValue) -> None:
        """Tables are large, so only one policy holds any."""
        if self.holder and self.holder is not policy:
            self.holder.forget_tables()
        self.holder = policy
        policy.tables(self.problem, self.lattice)

    def _strategy(self, policy: BestValue) -> Strategy:
        self._give_tables(policy)
        return strategy_of(self.name, self.problem, policy)

    def _show(self, policy: BestValue) -> Showing:
        return self.judge.show(self._strategy(policy))

    def _each(self, strategies: Iterable[Strategy]) -> Iterator[Showing]:
        for strategy in strategies:
            if self._out_of_time():
                return
            yield self.judge.show(strategy)

    def _out_of_time(self) -> bool:
        self.timed_out = time.monotonic() > self.deadline
        return self.timed_out

    def _holding_standards(self, plain: Showing, dates_jobs: bool) -> Showing:
        """Put the standards before all else, then ease each penalty as far as it can go."""
        problem = self.problem
        limited = np.broadcast_to((problem.max_share < 1)[:, None], self.judge.no_penalty.shape)
        scale = standard_scale(problem)
        ceiling = _HIGHEST_PENALTY * scale
        first = self._show(self._policy(np.where(limited, ceiling, 0.0), dates_jobs))
        tried, hopeless = [plain, first], limited & (first.excess > 0)
        penalty = np.where(
            hopeless, OUT_OF_REACH * scale, _FIRST_PENALTY * (limited & (plain.excess > 0))
        )
        step, before = np.full(penalty.shape, _FIRST_STEP), None
        for done in range(_PENALTY_ROUNDS):
            self.judge.watch.report(_STAGE, 0.5 * done / _PENALTY_ROUNDS)
            if self._out_of_time():
                break
            tried.append(self._show(self._policy(penalty, dates_jobs)))
            missed = limited & (tried[-1].excess > 0)
            if before is not None:
                step = np.where(missed == before, step, np.sqrt(step))
            raised = np.minimum(
                np.maximum(penalty * step, _FIRST_PENALTY * (penalty == 0)), ceiling
            )
            # The last rounds only raise, so that they end on the safe side.
            eased = penalty if done >= _PENALTY_ROUNDS - 3 else penalty / step
            moved = np.where(missed, raised, eased * (eased >= _LEAST_PENALTY))
            moved = np.where(hopeless, penalty, moved)
            if np.array_equal(moved, penalty):
                break
            penalty, before = moved, missed
        return self.judge.best(tried)

    def _variants(self, policy: BestValue) -> Iterator[BestValue]:
        """The relaxation's prices suit a large network, and a schedule of jobs a small one."""
        problem, penalty, plain = self.problem, policy.penalty, policy
        if policy.jobs:
            for pair in _INCLINATIONS:
                yield (policy := policy.inclined(*pair))
            yield (plain := self._policy(penalty, False))
        elif self.jobs:
            yield self._policy(penalty, True)
        if penalty.any():  # A standard out of reach raises the prices, and money lies idle.
            yield replace(plain, price=self.price)
        if policy.jobs or problem.scenario.closure_cost or problem.grouped.any():
            yield from (replace(plain, price=self.price * times) for times in _PRICE_MULTIPLES)

    def _first_years(self, best: Showing, tried: Iterable[Showing]) -> Iterator[Strategy]:
        """Rollouts of the other policies' first years, and of spending less in it."""
        problem, policy = self.problem, policy_of(best)
        if not (self.jobs and problem.budget.carries_over):
            return
        self._give_tables(policy)
        start = first_situation(problem)
        spend = problem.spend(0, problem.start.cell, best.strategy.first_action)
        dated = np.isin(np.arange(len(problem.area_m2)), np.concatenate(self.jobs))
        large = best.strategy.first_action * (dated & problem.renews[best.strategy.first_action])
        fixed = problem.spend(
            0, start.cell[0], np.maximum(large, problem.least_action(0, start.cell[0]))
        )
        actions = [one.strategy.first_action for one in tried]
        for share in _FIRST_YEAR_SHARES:
            less = replace(start, budget=np.array([fixed + share * (spend - fixed)]))
            actions.append(policy.weigh(problem, less).action[0])
        for action in np.unique(actions, axis=0):
            if not np.array_equal(action, best.strategy.first_action):
                yield replace(best.strategy, first_action=action)

    def _without_late_upkeep(self, best: Showing) -> Iterator[Strategy]:
        """Nobody seals what is to be milled next year, unless much hangs on it."""
        problem, action = self.problem, best.strategy.first_action
        late = best.renewed_next & ~problem.renews[action]
        tidier = np.where(late, problem.least_action(0, problem.start.cell), action)
        if not np.array_equal(tidier, action):
            yield replace(best.strategy, first_action=tidier)


def policy_of(showing: Showing) -> BestValue:
    assert isinstance(showing.strategy.policy, BestValue)
    return showing.strategy.policy
