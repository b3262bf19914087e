"""What every way of choosing work has in common."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.planning.problem.problem import Position, Problem
from keelplan.planning.watch import UNWATCHED, Watch

FINEST_GAP = 1e-8
"""Below this, a gap is the solvers' rounding."""


@dataclass(frozen=True, slots=True)
class Situation:
    """What is known on 1 January of a year, in several futures at once."""

    year: int
    cell: Ints
    """`[run, facility]`."""
    budget: Floats
    """`[run]`: the most that may be spent, with any carry-over; infinite where there is none."""
    funds: Floats
    """`[run, year]`: what is left of each year's money, the later years' included."""

    def position(self, run: int) -> Position:
        return Position.certain(self.year, self.cell[run], float(self.budget[run]))


@dataclass(frozen=True, slots=True)
class Decision:
    action: Ints
    """`[run, facility]`."""
    unmet: Flags | None = None
    """`[run]`: the policy saw no way to meet the standards."""
    timed_out: Flags | None = None
    """`[run]`: a solve reached its time limit, so another machine may choose otherwise."""


class Policy(Protocol):
    """A frozen dataclass of arrays and plain values, so that it can be sent to a worker.

    Its actions are `allowed`, within the budget and, where the scenario asks, whole-branch. What
    it chooses for one run never depends on which other runs are simulated with it.
    """

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision: ...


@dataclass(frozen=True, slots=True)
class Strategy:
    """The first year's work, which is the same in every future, and a policy for the rest."""

    name: str
    first_action: Ints
    policy: Policy


def strategy_of(name: str, problem: Problem, policy: Policy) -> Strategy:
    """A policy that also chooses the first year, from each facility's likeliest cell."""
    return Strategy(
        name, policy.choose(problem, first_situation(problem), UNWATCHED).action[0], policy
    )


def first_situation(problem: Problem) -> Situation:
    start = problem.start
    return Situation(0, start.cell[None], np.array([start.budget]), problem.budget.amount[None])


@dataclass(frozen=True, slots=True)
class Valuation:
    """The prices at which the program's linear relaxation is best."""

    price: Floats
    """`[year]`: of a unit of money, which is its discount factor unless the budget binds."""
    state_price: Floats
    """`[branch, year, state]`: of one m2 ending the year in the state."""


@dataclass(frozen=True, slots=True)
class Alternatives:
    """What the first year's other choices would have meant."""

    extra_cost: Floats
    """`[facility, action]`: over the chosen action's, to the horizon; infinite if ruled out."""
    held_back: Flags
    """`[facility]`: would get dearer work but for this year's budget."""


@dataclass(frozen=True, slots=True)
class Grounds:
    """What else lies behind the first year's work under `best_condition`. Each is by facility."""

    for_standard: Flags
    """Its work is worth most for a standard's sake, and would not be done without one."""
    outside_standard: Flags
    """Most futures leave it in a state of which its branch ends with too much."""
    major_chance: Floats
    """`[facility, year]`: of having had major work by the year's end."""
    cost_per_m2: Floats
    """`[facility, possibility, action]`: its cost less its worth in money, were the cell known."""


@dataclass(frozen=True, slots=True)
class Outlook:
    """A year's decision and what is expected to follow. Years count from the decision's."""

    action: Ints
    """`[facility]`."""
    cost_by_year: Floats
    """`[year]`, in each year's money."""
    share: Floats
    """`[branch, year, state]`, at the end of each year."""
    end_charge: float
    gap: float | None
    """None where no bound is known."""
    standards_met: bool
    timed_out: bool = False
    valuation: Valuation | None = None
    alternatives: Alternatives | None = None
    """From a method that knows its own. Otherwise they are worked out from the valuation."""
    grounds: Grounds | None = None

    def proven(self, gap: float) -> bool:
        return self.gap is not None and self.gap <= max(gap, FINEST_GAP)

    def objective(self, problem: Problem) -> float:
        """The present value of the work, and the charge for the condition left at the end."""
        discount = problem.discount[problem.years - len(self.cost_by_year) : problem.years]
        return float(self.cost_by_year @ discount) + self.end_charge


def relative_gap(objective: float, bound: float) -> float | None:
    if not math.isfinite(objective):
        return None
    return float(max(objective - max(bound, 0.0), 0.0) / objective) if objective > 1e-9 else 0.0


def least_outlook(problem: Problem, position: Position) -> Outlook:
    """Committed work and nothing else: the answer when a solve runs out of time with none."""
    cells = problem.cells
    area = np.zeros((len(problem.branches), len(cells)))
    possible_area = position.possible_chance * problem.area_m2[:, None]
    np.add.at(area, (problem.branch[:, None], position.possible_cell), possible_area)
    every = np.arange(len(cells))
    costs, shares = [], []
    for year in range(position.year, problem.years):
        action = problem.least_action(year, every)
        closures = (area @ problem.closes[action] > 0).sum() * problem.scenario.closure_cost
        work = area.sum(axis=0) @ problem.cost_per_m2[action, every]
        costs.append((work + closures) * problem.price_level[year])
        moved, area = area[..., None] * cells.chance[action, every], np.zeros(area.shape)
        np.add.at(area.T, cells.next_cell[action, every], moved.transpose(1, 2, 0))
        shares.append(area @ np.eye(problem.state_count)[cells.state])
    share = np.stack(shares, axis=1) / problem.branch_area_m2[:, None, None]
    return Outlook(
        problem.least_action(position.year, position.cell),
        np.array(costs),
        share,
        end_charge=float(area.sum(axis=0) @ problem.end_charge_per_m2),
        gap=None,
        standards_met=problem.meets_standards(share),
        timed_out=True,
    )
