"""What lies behind the first year's work under `best_condition`, for its reasons."""

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.network.states import SHARE_TOLERANCE
from keelplan.planning.look_ahead.best_value import BestValue
from keelplan.planning.look_ahead.value_tuning import TunedValue
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.futures import Futures
from keelplan.planning.simulation.policy import Alternatives, Grounds, first_situation

_LIKELY = 0.1


def behind(
    problem: Problem, tuned: TunedValue, action: Ints, futures: Futures
) -> tuple[Alternatives, Grounds]:
    """Worth is put in money at the first year's price, and at most at that of the dearest work."""
    start, each = problem.start, np.arange(len(action))
    choice = tuned.policy.weigh(problem, first_situation(problem))
    worth, price = choice.worth[0], choice.price[0]
    cost = problem.cost_per_m2[:, start.cell].T * problem.area_m2[:, None]
    net = worth / price - cost
    extra = np.minimum(net[each, action, None] - net, cost.max(axis=1, keepdims=True))
    more = (worth > worth[each, action, None] + 1e-9 * price * cost) & (
        cost > cost[each, action, None]
    )
    renewed = np.maximum.accumulate(problem.renews[futures.action], axis=0)
    plain = tuned.choice_without_standards
    least = problem.least_action(0, start.cell)
    gain, plain_gain = (one[each, action] - one[each, least] for one in (worth, plain.worth[0]))
    over = futures.share[-1].mean(axis=0) > problem.max_share + SHARE_TOLERANCE
    outside = over[problem.branch, problem.cells.state[futures.cell[-1]]]
    penalised = (tuned.policy.penalty.max(axis=(1, 2))[problem.branch] > 0) & _at_risk(problem)
    return (
        Alternatives(
            np.where(np.isfinite(net), extra, np.inf), more.any(axis=1) & problem.has_budget
        ),
        Grounds(
            for_standard=penalised
            & (action != plain.action[0])
            & (gain > plain_gain + np.abs(plain_gain)),
            outside_standard=outside.mean(axis=0) > 0.5,
            major_chance=renewed.mean(axis=1).T.copy(),
            cost_per_m2=_by_possibility(problem, tuned.policy, price),
        ),
    )


def _by_possibility(problem: Problem, policy: BestValue, price: float) -> Floats:
    """`[facility, possibility, action]`. An action that is not allowed has no meaning there."""
    tables, cells, start = policy.tables(problem), problem.cells, problem.start
    rung = np.abs(np.log(policy.levels * policy.price[0] / price)).argmin()
    action = np.where(problem.allowed[0].T[start.cell], np.arange(len(problem.actions)), -1)
    action = np.where(action < 0, action.max(axis=1, keepdims=True), action)
    pair = (action.T[:, None], start.possible_cell.T)  # [action, possibility, facility]
    node = tables.lattice.nodes(1, np.moveaxis(cells.next_cell[pair], -1, 0))
    later = (tables.value[rung, node] * np.moveaxis(cells.chance[pair], -1, 0)).sum(axis=0)
    return np.asarray((problem.cost_per_m2[pair] - later / price).T)


def _at_risk(problem: Problem) -> Flags:
    """`[facility]`: with no work, it may well end the plan in a state that its standard limits."""
    cells, there = problem.cells, np.eye(problem.state_count)[:, problem.cells.state]
    for _ in range(problem.years):
        there = (there[:, cells.next_cell[0]] * cells.chance[0]).sum(axis=-1)
    limited = np.minimum.accumulate(problem.max_share, axis=1)[problem.branch] < 1
    return np.asarray((problem.at_start(there).T * limited).sum(axis=1) > _LIKELY)
