"""The look-ahead policy: candidates, valued by what was learned, picked at each year's prices."""

from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.look_ahead.kernels import features
from keelplan.planning.look_ahead.kernels.candidates import (
    Appraisal,
    Candidates,
    actions_of,
    candidates_for,
)
from keelplan.planning.look_ahead.kernels.inputs import Layout
from keelplan.planning.look_ahead.kernels.picking import Picks, Purse, pick, scores_of
from keelplan.planning.look_ahead.tables import Prospects, layout_of, year_of
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.policy import Decision, Situation
from keelplan.planning.watch import Watch

DEPTH = 1.0
"""Each whole branch's worth of area beyond the limits is priced as this many more breaches.

A breach alone costs the same however deep, which would make it pay to write a branch off.
"""
BREACH_CHARGE = 0.1
"""With no risk target, a year in breach is priced at this share of renewing the branch.

Standards that hold only in expectation would otherwise be breached as often as that allows.
"""
_LEAST_STRAIN = 1e-3
_LUMPINESS = 0.1
_LOOSEST_LIMIT = 1e-3


@dataclass(frozen=True, slots=True)
class LookAhead:
    prospects: Prospects
    coefficients: Floats
    """`[year, branch, feature]`: the later years' cost and priced risk, in money."""
    price: Floats
    """`[year, branch, standard]`: of a whole unit of the load, in money."""
    usual_price: Floats
    """The same, averaged over the rounds of learning. It orders the work on the candidates."""
    usual_premium: Floats
    """`[year + 1]`: the mean premium on each year's money, where the budget binds."""

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision:
        layout, year = layout_of(problem), situation.year
        tables = year_of(problem, self.prospects, year)
        row = rows_of(layout, year, situation.cell)
        candidates = candidates_for(layout, tables, self.appraisal(problem, layout, year), row)
        purse = self.purse(problem, year, situation.budget)
        picks = pick_at(layout, candidates, self.price[year], purse)
        held_back = picks.premium > purse.least_premium
        over = (loads_of(layout, candidates, picks.item) > limits_of(problem)).any(axis=(1, 2))
        return Decision(work_of(layout, candidates, picks.item), held_back & over)

    def appraisal(self, problem: Problem, layout: Layout, year: int) -> Appraisal:
        coefficients = self.coefficients[year].copy()
        if problem.scenario.max_breach_chance is not None:
            coefficients[:, features.EXCESS] += DEPTH * self.usual_price[year, :, 0]
        else:
            breach = features.first_part(problem.state_count) + features.BREACH
            coefficients[:, breach] += BREACH_CHARGE * layout.scale * problem.present_price[year]
        return Appraisal(
            self._strain(problem, layout, year),
            coefficients,
            limited_features(problem),
            price=self.usual_price[year].copy(),
            free_load=np.zeros(self.price.shape[1:]),
            premium=float(self.usual_premium[year]),
        )

    def purse(self, problem: Problem, year: int, budget: Floats) -> Purse:
        discount, saves_up = problem.discount, bool(problem.budget.carries_over)
        kept = self.usual_premium[year + 1] * discount[year + 1] / discount[year]
        return Purse(budget * discount[year], float(kept * saves_up), saves_up)

    def _strain(self, problem: Problem, layout: Layout, year: int) -> Floats:
        """`[place, state]`: roughly what a facility's ending there adds to the priced load."""
        branch, weight = problem.branch[layout.facility], layout.weight[:, None]
        limit = np.maximum(problem.max_share[branch], _LOOSEST_LIMIT)
        filled = np.minimum(weight / limit, 1.0) ** (1 + _LUMPINESS) * (limit < 1)
        price = self.usual_price[year, branch] / (1 + self.usual_premium[year])
        strain = filled * _LEAST_STRAIN * layout.scale[branch, None]
        if problem.scenario.max_breach_chance is None:
            strain[:, limited_states(problem)] += price * weight
        else:
            strain += price * filled
        return np.asarray(strain / problem.area_m2[layout.facility, None])


def limited_states(problem: Problem) -> Ints:
    """The states that any branch limits, or the worst if there is none."""
    states = np.flatnonzero((problem.max_share < 1).any(axis=0))
    return states if len(states) else np.array([problem.state_count - 1])


def limits_of(problem: Problem) -> Floats:
    """`[branch, standard]`: the chance of breach, or else each limited state's expected share."""
    if (chance := problem.scenario.max_breach_chance) is not None:
        return np.full((len(problem.branches), 1), float(chance))
    return problem.max_share[:, limited_states(problem)].copy()


def limited_features(problem: Problem) -> Ints:
    if problem.scenario.max_breach_chance is not None:
        return np.array([features.first_part(problem.state_count) + features.BREACH])
    return features.SHARE + limited_states(problem)


def rows_of(layout: Layout, year: int, cell: Ints) -> Ints:
    """`[run, place]`."""
    row = cell[:, layout.facility] if year else np.tile(layout.facility, (len(cell), 1))
    return np.ascontiguousarray(row, dtype=np.int64)


def by_facility(layout: Layout, by_place: Ints) -> Ints:
    action = np.empty_like(by_place)
    action[:, layout.facility] = by_place
    return action


def cap_of(purse: Purse) -> Floats:
    """`[run]`: the budget, or no limit where money carries over."""
    return np.full(len(purse.budget), np.inf) if purse.saves_up else purse.budget


def pick_at(layout: Layout, candidates: Candidates, price: Floats, purse: Purse) -> Picks:
    return pick(
        layout.first_slot, candidates, scores_of(layout.first_slot, candidates, price), purse
    )


def work_of(layout: Layout, candidates: Candidates, item: Ints) -> Ints:
    """`[run, facility]`: the actions of each branch's item."""
    return by_facility(layout, actions_of(layout, candidates, item))


def loads_of(layout: Layout, candidates: Candidates, item: Ints) -> Floats:
    """`[run, branch, standard]`."""
    return np.asarray(candidates.load[np.arange(len(item))[:, None], layout.first_slot[:-1] + item])
