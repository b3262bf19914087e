"""Rules that an engineer could follow by hand: renew what is worn, and maintain the rest."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.network.states import SHARE_TOLERANCE
from keelplan.planning.problem.horizon import restricted_state
from keelplan.planning.problem.problem import Problem, sum_by_key
from keelplan.planning.rules.funding import fund, saving_up
from keelplan.planning.simulation.policy import Decision, Situation
from keelplan.planning.watch import Watch

Upkeep = Literal["none", "strongest", "cheapest", "paying"]
USE_RANK = {"runway": 3, "taxiway": 2, "apron": 1}
_LEAST_EFFECT = 1e-9


@dataclass(frozen=True, slots=True)
class DoNothing:
    """Committed work alone."""

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision:
        return Decision(problem.least_action(situation.year, situation.cell))


@dataclass(frozen=True, slots=True)
class Rule:
    """Worn facilities get the cheapest major action that they can take."""

    upkeep: Upkeep = "none"
    """The minor work for the others."""
    states_past_critical: int = 0
    """A facility is worn from this many states past the first that its standard restricts."""
    trigger: float = 0.0
    """Renewal waits until a state's share of the branch exceeds this multiple of its limit."""
    renew_at_chance: float = 1.0
    """Also renew, at once, a facility with more than this chance of wearing out in the year."""
    upkeep_first: bool = False
    """Fund minor work before major."""
    by_use: bool = False
    """Fund runways, then taxiways, then aprons. Within a use, or without, the worst goes first.

    Where the scenario has critical PCIs and priorities, such a rule keeps to those.
    """
    best_first: bool = False
    """Instead, the worn facility that is nearest its critical PCI does, as it is cheapest."""
    stopgap: bool = False
    """Worn facilities take minor work too, while they wait."""
    saves: bool = False
    """Fund no major work behind a job that a few years' savings would pay for."""

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision:
        year, cell = situation.year, situation.cell
        state = problem.cells.state[cell]
        worn_from = self.worn_from(problem)[problem.branch]
        worn = state >= worn_from
        upkeep = upkeep_actions(problem, problem.allowed[year], self.upkeep)
        due = worn & self._triggered(problem, cell)
        if self.renew_at_chance < 1:
            reaching = _chance_of_reaching(problem, upkeep)[cell, worn_from]
            due |= ~worn & (reaching > self.renew_at_chance)
        major, minor = _renewal(problem, year, cell, due), upkeep[cell] * ~worn
        action = problem.least_action(year, cell)
        priority = self._priority(problem, cell)
        for wished in (minor * (major == 0), major) if self.upkeep_first else (major, minor):
            before, action = action, fund(problem, situation, action, wished, priority)
            if wished is major and self.saves:
                action = saving_up(problem, situation, before, action, major, priority)
        if self.stopgap:
            action = fund(problem, situation, action, upkeep[cell], priority)
        return Decision(action)

    def worn_from(self, problem: Problem) -> Ints:
        """`[branch]`: the best state that it renews."""
        by_pci = self.by_use or problem.seeks_condition
        critical = problem.critical_state if by_pci else restricted_states(problem)
        return np.minimum(critical + self.states_past_critical, problem.state_count - 1)

    def _triggered(self, problem: Problem, cell: Ints) -> Flags:
        if not self.trigger:
            return np.ones(1, dtype=bool)
        limit = np.where(problem.max_share < 1, problem.max_share * self.trigger, 1.0)
        over = np.asarray((problem.shares(cell) > limit + SHARE_TOLERANCE).any(axis=-1))
        return np.asarray(over[:, problem.branch])

    def _priority(self, problem: Problem, cell: Ints) -> Floats:
        if not problem.has_budget:
            return np.zeros(0)
        cells = problem.cells
        wear = (cells.state + cells.age / (cells.age.max() + 1))[cell]
        if not self.by_use:
            return np.asarray(wear)
        by_use = np.array([USE_RANK.get((use or "").casefold(), 0) for use in problem.branch_use])
        rank = by_use[problem.branch]
        if problem.scenario.has_priorities:
            rank = np.unique(problem.priority, return_inverse=True)[1]
        if self.best_first:
            wear = wear + problem.state_count - 1 - 2 * cells.state[cell]
        return np.asarray(wear + rank * problem.state_count)


def restricted_states(problem: Problem) -> Ints:
    """`[branch]`: the best state that its standard restricts."""
    return np.array([restricted_state(shares) for shares in problem.max_share.tolist()])


def upkeep_actions(problem: Problem, allowed: Flags, kind: Upkeep) -> Ints:
    """`[cell]`: the minor action of that kind, among those that slow the decay."""
    cells, cost = problem.cells, problem.cost_per_m2
    if kind == "none":
        return np.zeros(len(cells), dtype=np.int64)
    effect = cells.chance[..., 0] - cells.chance[0, :, 0]
    effect[:, cells.state == problem.state_count - 1] = 0.0
    useful = allowed & ~(problem.renews | problem.grouped)[:, None] & (effect > _LEAST_EFFECT)
    merit = effect if kind == "strongest" else -cost
    if kind == "paying":
        renewable = allowed & problem.renews[:, None]
        renewal = np.where(renewable, cost, cost.max()).min(axis=0)
        lasts = np.array([1, *(action.lasts_years for action in problem.scenario.actions)])
        merit = effect * lasts[:, None] * renewal - cost
        useful &= merit > 0
    return np.asarray(np.where(useful, merit, -np.inf).argmax(axis=0))


def _chance_of_reaching(problem: Problem, action: Ints) -> Floats:
    """`[cell, state]`: of ending the year there or lower, under each cell's action."""
    cells, every = problem.cells, np.arange(len(problem.cells))
    reaches = cells.state[cells.next_cell[action, every], None] >= np.arange(problem.state_count)
    return np.asarray((cells.chance[action, every, :, None] * reaches).sum(axis=1))


def _renewal(problem: Problem, year: int, cell: Ints, due: Flags) -> Ints:
    """`[run, facility]`: the cheapest renewal for what is due; a grouped one, for all its group."""
    cost = np.where(problem.allowed[year] & problem.renews[:, None], problem.cost_per_m2, np.inf)
    alone = np.asarray(np.where(problem.grouped[:, None], np.inf, cost).argmin(axis=0)[cell] * due)
    if not problem.grouped.any():
        return alone
    group = problem.work_groups(year, cell) + 1
    groups = group.max() + 1
    whole = np.full((len(cost), len(cell), groups), np.inf)
    for action in np.flatnonzero(problem.grouped):
        whole[action] = sum_by_key(cost[action][cell] * problem.area_m2, group, groups)
    chosen = whole.argmin(axis=0) * (sum_by_key(due & (alone == 0), group, groups) > 0)
    chosen[:, 0] = 0  # in no group
    together = np.take_along_axis(chosen, group, axis=1)
    return np.where(together > 0, together, alone)
