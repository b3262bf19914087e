"""What each other choice for a facility would mean in the first year, by the learned values."""

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.planning.look_ahead.kernels.features import describe_all
from keelplan.planning.look_ahead.kernels.inputs import Layout, Year
from keelplan.planning.look_ahead.policy import LookAhead, limited_features, rows_of
from keelplan.planning.look_ahead.tables import layout_of, year_of
from keelplan.planning.problem.problem import Problem
from keelplan.planning.watch import Watch

_ROUNDING = 1e-9


def extra_costs(
    problem: Problem, policy: LookAhead, target: Floats, action: Ints, watch: Watch
) -> Floats:
    """`[facility, action]`, with the rest of the branch as planned and later risk priced in.

    It is infinite where the change would take the branch past this year's `target`.
    """
    layout, tables = layout_of(problem), year_of(problem, policy.prospects, 0)
    value, load = _appraised(problem, layout, tables, policy, action[None])
    extra = np.full((len(action), len(problem.actions)), np.inf)
    for rank in range(np.diff(layout.first_place).max()):
        watch.check()
        places = layout.first_place[:-1] + rank
        changed = layout.facility[places[places < layout.first_place[1:]]]  # one in each branch
        tried, possible = _tried(problem, action, changed)
        other_value, other_load = _appraised(problem, layout, tables, policy, tried)
        possible &= (other_load <= np.maximum(target, load) + _ROUNDING).all(axis=-1)
        extra[changed] = np.where(possible, other_value - value, np.inf).T[problem.branch[changed]]
    return extra


def _tried(problem: Problem, action: Ints, changed: Ints) -> tuple[Ints, Flags]:
    """`[action, facility]` with each action tried on `changed`, and `[action, branch]`: it may be.

    A facility takes up or gives up grouped work with all of its group.
    """
    cell, each = problem.start.cell, np.arange(len(problem.actions))[:, None]
    allowed = problem.allowed[0][:, cell]
    group = problem.work_groups(0, cell)
    along = np.isin(group, group[changed]) & (group >= 0)
    bound = np.isin(np.arange(len(action)), changed) | (along & problem.grouped[each])
    moved = bound | (along & problem.grouped[action])
    tried = np.where(moved, np.where(allowed, each, problem.least_action(0, cell)), action)
    return tried, problem.sum_by_branch((bound & ~allowed).astype(float)) == 0


def _appraised(
    problem: Problem, layout: Layout, tables: Year, policy: LookAhead, action: Ints
) -> tuple[Floats, Floats]:
    """The value `[choice, branch]` and the load `[choice, branch, standard]`."""
    by_place = np.ascontiguousarray(action[:, layout.facility], dtype=np.int64)
    described = describe_all(layout, tables, rows_of(layout, 0, action), by_place)
    spend = problem.sum_by_branch(problem.work_cost(0, problem.start.cell, action))
    spend += problem.closed(action) * tables.closure_cost
    later = (described * policy.coefficients[0]).sum(axis=-1)
    return spend + later, described[..., limited_features(problem)]
