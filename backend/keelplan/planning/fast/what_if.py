"""What other first-year choices would cost, with later years valued at the program's prices."""

from dataclasses import replace

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.planning.fast.action_table import action_table_of, strict
from keelplan.planning.fast.branch_future import cut_for
from keelplan.planning.fast.exact import ExactSearch
from keelplan.planning.fast.kernels.action_table import ActionTable
from keelplan.planning.fast.kernels.branch_choice import Effort, choose_for_branches
from keelplan.planning.fast.layout import Layout, layout_of
from keelplan.planning.options import Options
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.policy import Alternatives, Outlook, Valuation
from keelplan.planning.watch import Watch

_REPLANNED_UP_TO = 150
"""Facilities in a branch. In a larger one a single facility barely moves the prices."""
_WIDTH = 8
_TOLERANCE = 1e-6


class WhatIf:
    def __init__(self, problem: Problem, outlook: Outlook, options: Options, watch: Watch) -> None:
        self.problem, self.outlook, self.options, self.watch = problem, outlook, options, watch
        self.layout = layout = layout_of(problem)
        self.prices = prices = outlook.valuation or _relaxed(problem, layout, options, watch)
        self.cuts = np.array(
            [
                cut_for(problem, layout, branch, prices.price, state_price)
                for branch, state_price in enumerate(prices.state_price)
            ]
        )
        self.span = np.arange(len(self.cuts))[:, None] + np.array([0, 1])
        self.effort = Effort(_WIDTH, 1, _TOLERANCE * layout.renewal_cost)

    def cost_per_m2(self) -> Floats:
        """`[facility, possibility, action]`, in this year's money, were the cell known."""
        problem, cells = self.problem, self.problem.cells
        value = self.cuts + self.prices.state_price[:, 0, cells.state]
        cell, branch = problem.start.possible_cell, problem.branch[:, None, None]
        later = [
            (value[branch, cells.next_cell[action, cell]] * cells.chance[action, cell]).sum(axis=-1)
            for action in range(len(problem.actions))
        ]
        return np.asarray(problem.cost_per_m2.T[cell] + np.stack(later, -1) / self.prices.price[0])

    def alternatives(self) -> Alternatives:
        """Impose each other action in turn, and let the rest of the branch adjust to it."""
        problem, layout = self.problem, self.layout
        lenient = action_table_of(problem, layout, problem.start)
        table = strict(lenient) if self.outlook.standards_met else lenient
        planned = self.outlook.action[layout.members]
        by_action = (self.cost_per_m2() * problem.start.possible_chance[..., None]).sum(axis=1)
        cost = (by_action * problem.area_m2[:, None])[layout.members]
        for branch in range(len(problem.branches)):
            self.watch.check()
            if len(planned[layout.part(branch)]) <= _REPLANNED_UP_TO:
                self._replan(table, branch, planned, cost)
        extra = cost - cost[np.arange(len(cost)), planned][:, None]
        # No real cost is this large, only the penalty for a standard that is missed.
        broken = extra > 10 * layout.renewal_cost * problem.area_m2.sum() * problem.years
        extra[broken | ~table.allowed] = np.inf
        place = np.argsort(layout.members)
        return Alternatives(extra[place], self._held_back(strict(lenient), planned)[place])

    def _best(self, table: ActionTable, branches: Ints, price: float, action: Ints) -> Floats:
        found = choose_for_branches(
            table, branches, self.cuts, self.span, price, np.inf, self.effort, action
        )
        return np.asarray(found[0] / price)

    def _replan(self, table: ActionTable, branch: int, planned: Ints, cost: Floats) -> None:
        """Overwrite `cost[facility, action]` with the branch's whole cost under that action."""
        part, alone, price = self.layout.part(branch), np.array([branch]), self.prices.price[0]
        has_mode, allowed = table.has_mode[branch].copy(), table.allowed[part].copy()
        usable = allowed & table.modes[:, table.group[part]]  # [mode, facility, action]
        own, trial, items = planned[part], planned.copy(), np.arange(len(allowed))
        start_by_mode = np.where(usable[:, items, own], own, usable.argmax(axis=2))
        cost[part] = np.inf
        cost[part][items, own] = self._best(table, alone, price, trial)[0]
        allowed[items, own] = False
        for item, action in np.argwhere(allowed).tolist():
            facility = part.start + item
            table.has_mode[branch] = modes = has_mode & usable[:, item, action]
            if modes.any():
                kept, table.allowed[facility] = table.allowed[facility].copy(), False
                table.allowed[facility, action] = True
                trial[part], trial[facility] = start_by_mode[modes.argmax()], action
                cost[facility, action] = self._best(table, alone, price, trial)[0]
                table.allowed[facility] = kept
        table.has_mode[branch] = has_mode

    def _held_back(self, table: ActionTable, planned: Ints) -> Flags:
        """Who would get dearer work with no budget, if this year's cannot pay for all of that."""
        problem, unbound, facilities = self.problem, planned.copy(), np.arange(len(planned))
        if problem.has_budget:
            free = replace(problem, scenario=replace(problem.scenario, budget=None))
            what_if = WhatIf(free, replace(self.outlook, valuation=None), self.options, self.watch)
            what_if._best(table, np.arange(len(problem.branches)), what_if.prices.price[0], unbound)
        if problem.affords(problem.start, self.layout.in_facility_order(unbound)):
            return np.zeros(len(planned), dtype=bool)
        return np.asarray(table.spend[facilities, unbound] > table.spend[facilities, planned])


def _relaxed(problem: Problem, layout: Layout, options: Options, watch: Watch) -> Valuation:
    search = ExactSearch(problem, layout, problem.start, 1e-4, options.time_limit_seconds, watch)
    return search.relaxation().prices.valuation
