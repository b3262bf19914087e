"""This year's actions for the whole network, from the cuts alone and within the budget."""

from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.fast.action_table import action_table_of, strict
from keelplan.planning.fast.budget_fit import BudgetFit
from keelplan.planning.fast.kernels.action_table import appraise
from keelplan.planning.fast.kernels.branch_choice import Effort
from keelplan.planning.fast.layout import Layout, dearest_plan
from keelplan.planning.fast.library import Cuts
from keelplan.planning.problem.problem import Position, Problem

_MORE_MARKETS = 2


@dataclass(frozen=True, slots=True)
class Choice:
    action: Ints
    """In the layout's order."""
    spend: Floats
    """`[branch]`."""
    penalty: Floats
    """`[branch]`, for missing this year's standards."""
    worth: Floats
    """`[market, branch]`: spend, penalty and later years together."""


class Chooser:
    def __init__(
        self,
        problem: Problem,
        layout: Layout,
        position: Position,
        cuts: Cuts,
        effort: Effort,
        lumps: int = 0,
    ) -> None:
        self.lumps = lumps
        self.layout, self.cuts, self.effort, self.budget = layout, cuts, effort, position.budget
        self.table = action_table_of(problem, layout, position)
        self.branch_of = problem.branch[layout.members]
        self.budgets_worth = cuts.budgets_worth(problem, position)
        self.dearest = dearest_plan(problem, position)

    def choose(self) -> Choice:
        choice = self._over_markets()
        if choice.penalty.any() and self.by_market(choice).max() <= self.dearest:
            lenient, self.table = self.table, strict(self.table)
            stricter, self.table = self._over_markets(), lenient
            return choice if stricter.penalty.any() else stricter
        return choice

    def falls_short(self, choice: Choice) -> bool:
        """This year's standards are missed, or the cuts show that a later year's will be."""
        return bool(choice.penalty.any() or self.by_market(choice).max() > self.dearest)

    def _over_markets(self) -> Choice:
        """Choose in the market that seems to rule, and again if the choice puts another on top."""
        if len(self.cuts.price) == 1:
            return self._within_budget(0, self.effort)
        rough = Effort(1, 1, self.effort.tolerance_per_m2)
        tried = [self.ruling_market(self._within_budget(0, rough))]
        choice = self._within_budget(tried[0], self.effort)
        while len(tried) <= _MORE_MARKETS and (market := self.ruling_market(choice)) not in tried:
            tried.append(market)
            choice = self._blend(choice, self._within_budget(market, self.effort))
        return choice

    def appraised(self, action: Ints) -> Choice:
        spend, penalty, later = appraise(self.table, self.cuts.value, self.cuts.span, action)
        return Choice(action, spend, penalty, self.cuts.price[:, None] * spend + penalty + later)

    def by_market(self, choice: Choice) -> Floats:
        return np.asarray(choice.worth.sum(axis=1) - self.budgets_worth)

    def ruling_market(self, choice: Choice) -> int:
        return int(self.by_market(choice).argmax())

    def _blend(self, one: Choice, other: Choice) -> Choice:
        """Start from the better of two choices, and take from the other each branch that helps."""
        better, worse = sorted((one, other), key=lambda choice: self.by_market(choice).max())
        totals, left = self.by_market(better), self.budget - better.spend.sum()
        change, extra = (worse.worth - better.worth).T, worse.spend - better.spend
        taken = np.zeros(len(extra), dtype=bool)
        for branch in np.flatnonzero(change[:, totals.argmax()] < 0):
            if extra[branch] <= left and (totals + change[branch]).max() < totals.max():
                taken[branch], totals, left = True, totals + change[branch], left - extra[branch]
        return self.appraised(np.where(taken[self.branch_of], worse.action, better.action))

    def _within_budget(self, market: int, effort: Effort) -> Choice:
        fit = BudgetFit(self.table, self.cuts, market, self.branch_of, self.budget, effort)
        return self.appraised(fit.best_actions(self.lumps))
