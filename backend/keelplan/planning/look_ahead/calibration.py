"""Simulate forward, setting each year's prices so that its targets are just met."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.look_ahead.kernels.candidates import Candidates, candidates_for
from keelplan.planning.look_ahead.kernels.inputs import Layout, Year
from keelplan.planning.look_ahead.kernels.picking import Picks, Purse
from keelplan.planning.look_ahead.kernels.pricing import GIVE, set_prices
from keelplan.planning.look_ahead.policy import (
    LookAhead,
    cap_of,
    limits_of,
    loads_of,
    pick_at,
    rows_of,
    work_of,
)
from keelplan.planning.look_ahead.tables import year_of
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.futures import Luck, Years, advance
from keelplan.planning.watch import Watch

_CEILING = 10.0
"""Renewals that a branch would pay to shed all the load that it is allowed."""
_LEAST_LIMIT = 1e-5
_FIRST_STEP, _GROWTH = 0.15, 3.0
_TURNS = {(False, False): 1, (False, True): 3, (True, False): 4, (True, True): 9}
"""At setting a year's prices, by whether there is a budget and whether the pass is exact."""
_CLOSE_ENOUGH = 0.01


@dataclass(frozen=True, slots=True)
class Step:
    """A year of a forward pass, once its prices are set."""

    year: int
    tables: Year
    cell: Ints
    candidates: Candidates
    purse: Purse
    price: Floats
    picks: Picks

    def spend(self, layout: Layout) -> Floats:
        """`[run, branch]`, by the items picked."""
        slot = layout.first_slot[:-1] + self.picks.item
        return np.take_along_axis(self.candidates.spend, slot, axis=1)


@dataclass(frozen=True, slots=True)
class Pass:
    problem: Problem
    layout: Layout
    policy: LookAhead
    luck: Luck
    target: Floats
    """`[branch, standard]`."""
    exact: bool
    """Hold the breaches that really happen to the target, not the candidates' estimate."""
    wanderers: int = 0
    """The last runs, which stray from the policy and so have no say in its prices."""

    @property
    def steady(self) -> int:
        """How many runs keep to the policy."""
        return len(self.luck.start_cell) - self.wanderers

    def steps(self, watch: Watch, rng: np.random.Generator | None = None) -> Iterator[Step]:
        course = Years(self.problem, self.luck)
        for year in range(self.problem.years):
            watch.check()
            step = self._priced(year, course.now.cell, course.now.budget, watch)
            yield step
            item = self._strayed(step, rng) if rng else step.picks.item
            course.take(work_of(self.layout, step.candidates, item))

    def _strayed(self, step: Step, rng: np.random.Generator) -> Ints:
        """Wanderers now and then take any item, so that what follows it years later is seen."""
        count = step.candidates.length
        strays = rng.random(count.shape) < max(1 / self.problem.years, 0.5 * (step.year == 0))
        strays[: self.steady] = False
        return np.where(strays, rng.integers(count), step.picks.item)

    def _priced(self, year: int, cell: Ints, budget: Floats, watch: Watch) -> Step:
        problem, layout, policy = self.problem, self.layout, self.policy
        tables = year_of(problem, policy.prospects, year)
        appraisal, row = policy.appraisal(problem, layout, year), rows_of(layout, year, cell)
        purse, ceiling = policy.purse(problem, year, budget), self._ceiling()
        if year == 0:
            # With one situation there are no futures to trade between: only a miss is priced.
            appraisal = appraisal._replace(price=ceiling, free_load=self.target)
            candidates = candidates_for(layout, tables, appraisal, row)
            target = np.repeat(self.target, np.diff(layout.first_slot), axis=0)  # [slot, standard]
            missed = np.maximum(candidates.load - target, 0.0)
            candidates, price = candidates._replace(load=missed + missed**2 / GIVE), ceiling
        else:
            candidates = candidates_for(layout, tables, appraisal, row)
            steady_candidates = Candidates._make(part[: self.steady] for part in candidates)
            steady_purse = purse._replace(budget=purse.budget[: self.steady])
            price = self._prices(year, cell, steady_candidates, steady_purse, watch)
        picks = pick_at(layout, candidates, price, purse)
        return Step(year, tables, cell, candidates, purse, price, picks)

    def _prices(
        self, year: int, cell: Ints, candidates: Candidates, purse: Purse, watch: Watch
    ) -> Floats:
        """Under a budget the prices of risk and of money move each other, so they take turns."""
        problem, layout, ceiling = self.problem, self.layout, self._ceiling()
        price: Floats = self.policy.usual_price[year].copy()
        cap = cap_of(purse)
        target, crowding = self.target, np.zeros(price.shape)
        for turn in range(_TURNS[problem.has_budget, self.exact]):
            watch.check()
            picks = pick_at(layout, candidates, price, purse)
            if turn and self.exact:
                target = (
                    self.target
                    - self._bias(year, cell, candidates, picks)
                    - self._margin(candidates, picks)
                )
            if turn and problem.has_budget:
                # Work that a price calls for may be crowded out, so aim lower by what was missed.
                allowed = target + GIVE * np.maximum(price / ceiling - 1, 0.0)
                missed = loads_of(layout, candidates, picks.item).mean(axis=0) - allowed
                if turn > 1 and (missed <= _CLOSE_ENOUGH * self.target).all():
                    break
                crowding = np.maximum(crowding + missed, 0.0)
            aim = np.maximum(target - crowding, 0.0)
            set_prices(layout.first_slot, candidates, picks.premium, cap, aim, ceiling, price)
            if not self.exact:
                price = np.minimum(price, self._trusted(year))
        return price

    def _trusted(self, year: int) -> Floats:
        """While learning a price may only grow by steps: one wild round would mislead the rest."""
        first = _FIRST_STEP * self.layout.scale[:, None] / self._limits()
        return np.asarray(first + _GROWTH * self.policy.usual_price[year])

    def _limits(self) -> Floats:
        return np.maximum(limits_of(self.problem), _LEAST_LIMIT)

    def _ceiling(self) -> Floats:
        """A share's misses count by area, and a chance's alike on every branch."""
        scale = self.layout.scale[:, None]
        if self.problem.scenario.max_breach_chance is not None:
            scale = np.full(scale.shape, scale.max())
        return np.asarray(_CEILING * scale / self._limits())

    def _bias(self, year: int, cell: Ints, candidates: Candidates, picks: Picks) -> Floats:
        problem, layout = self.problem, self.layout
        if problem.scenario.max_breach_chance is None:
            return np.zeros(self.target.shape)
        action = work_of(layout, candidates, picks.item)
        breach = problem.breaches(problem.shares(advance(problem, self.luck, year, cell, action)))
        return np.asarray(
            (breach[..., None] - loads_of(layout, candidates, picks.item)).mean(axis=0)
        )

    def _margin(self, candidates: Candidates, picks: Picks) -> Floats:
        """A standard error on an expected share. A chance's margin is in its target already."""
        if self.problem.scenario.max_breach_chance is not None:
            return np.zeros(self.target.shape)
        loads = loads_of(self.layout, candidates, picks.item)
        return np.asarray(loads.std(axis=0) / np.sqrt(len(loads)))
