"""The year's work that is worth most within its money, by the look-ahead's own search."""

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.look_ahead.kernels import features
from keelplan.planning.look_ahead.kernels.candidates import Appraisal, Candidates, candidates_for
from keelplan.planning.look_ahead.kernels.inputs import Year
from keelplan.planning.look_ahead.kernels.picking import Purse, pick
from keelplan.planning.look_ahead.kernels.trades import list_actions, trade
from keelplan.planning.look_ahead.policy import work_of
from keelplan.planning.look_ahead.tables import layout_of
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.policy import Situation

_LEAST_PRICE = 1e-6
"""Of the usual one, so that work which adds nothing is not bought."""


def best_within(
    problem: Problem, situation: Situation, worth: Floats, usual: Floats, kept: Floats
) -> Ints:
    """`[run, facility]`, from `worth[run, facility, action]` and two prices of each run's money.

    They are its `usual` price, and what it is worth if it is `kept` and does not lapse.
    """
    year, cell, budget = situation.year, situation.cell, situation.budget
    gain = (worth - worth.max(axis=-1, keepdims=True)) / usual[:, None, None]
    solve = _by_branch if problem.grouped.any() or problem.scenario.closure_cost else _by_facility
    action = solve(problem, year, cell, gain, np.maximum(kept / usual, _LEAST_PRICE), budget)
    oldest = year - problem.budget.keeps_years
    if not 0 <= oldest < year:
        return action
    lapsing = np.minimum(situation.funds[:, oldest], budget)
    runs = np.flatnonzero(problem.spend(year, cell, action) < lapsing)
    if len(runs):
        free = np.full(len(runs), _LEAST_PRICE)
        action[runs] = solve(problem, year, cell[runs], gain[runs], free, lapsing[runs])
    return action


def _by_facility(
    problem: Problem, year: int, cell: Ints, gain: Floats, kept: Floats, budget: Floats
) -> Ints:
    cost_per_m2 = np.ascontiguousarray(problem.cost_per_m2.T) * problem.price_level[year]
    cell = np.ascontiguousarray(cell, dtype=np.int64)
    listed = list_actions(cost_per_m2, problem.area_m2, cell, gain, kept, budget)
    first_slot = np.arange(cell.shape[1] + 1) * len(problem.actions)
    item = _picked(first_slot, listed, listed.value, budget)
    return np.take_along_axis(listed.action, item[..., None], axis=-1)[..., 0].astype(np.int64)


def _by_branch(
    problem: Problem, year: int, cell: Ints, gain: Floats, kept: Floats, budget: Floats
) -> Ints:
    """Work groups and closures tie a branch's facilities together. A row is one in one run."""
    layout = layout_of(problem)
    layout = layout._replace(kind=0 * layout.kind, parts=1)
    rows, actions = cell.size, len(problem.actions)
    allowed = np.isfinite(gain).reshape(rows, actions)
    later = -np.where(np.isfinite(gain), gain, 0.0) / problem.area_m2[:, None]
    bound = allowed[:, 0] | ~problem.grouped[allowed.argmax(axis=1)]
    tables = Year(
        allowed=allowed,
        cost_per_m2=problem.cost_per_m2.T[cell.ravel()] * problem.price_level[year],
        closure_cost=float(problem.closure_price[year]),
        group=np.where(bound, problem.group_in(year)[cell].ravel(), -1),
        surface_after=np.zeros((rows, actions), dtype=np.int64),
        ends=np.zeros((rows, actions, 1, problem.state_count)),
        later_per_m2=later.reshape(1, rows, actions),
    )
    coefficients = np.zeros((len(layout.scale), features.feature_count(layout, tables)))
    coefficients[:, features.first_part(problem.state_count) + features.LATER] = layout.scale
    none = np.zeros((len(layout.scale), 0))
    strain = np.zeros((cell.shape[1], problem.state_count))
    appraisal = Appraisal(strain, coefficients, np.zeros(0, dtype=np.int64), none, none, 0.0)
    row = np.ascontiguousarray(np.arange(rows).reshape(cell.shape)[:, layout.facility])
    listed = candidates_for(layout, tables, appraisal, row)
    score = listed.value - (1 - kept[:, None]) * listed.spend
    return work_of(layout, listed, _picked(layout.first_slot, listed, score, budget))


def _picked(first_slot: Ints, listed: Candidates, score: Floats, budget: Floats) -> Ints:
    picks = pick(first_slot, listed, score, Purse(budget, 0.0, False))
    trade(first_slot, listed.length, listed.spend, score, budget, picks)
    return picks.item
