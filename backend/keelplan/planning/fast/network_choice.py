"""This year's actions for the whole network, from the cuts alone and within the budget."""

from dataclasses import dataclass

import numpy as np

from keelplan.planning.arrays import Floats, Ints
from keelplan.planning.fast.kernels.branch_choice import Effort, choose_for_branches
from keelplan.planning.fast.kernels.menu import appraise
from keelplan.planning.fast.layout import Layout, dearest_plan
from keelplan.planning.fast.library import Cuts
from keelplan.planning.fast.menus import menu_of, strict
from keelplan.planning.fast.trades import best_trades
from keelplan.planning.problem import Position, Problem

_MORE_MARKETS = 2
_PRICE_STEPS = 14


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


@dataclass(frozen=True, slots=True)
class _Offer:
    action: Ints
    value: Floats
    """`[branch]`."""
    spend: Floats


class Chooser:
    def __init__(
        self, problem: Problem, layout: Layout, position: Position, cuts: Cuts, effort: Effort
    ) -> None:
        self.layout, self.cuts, self.effort, self.budget = layout, cuts, effort, position.budget
        self.menu = menu_of(problem, layout, position)
        self.least = self.menu.allowed.argmax(axis=1)
        self.branches = np.arange(len(problem.branches))
        self.branch_of = problem.branch[layout.members]
        funds = position.budget + problem.reserve[position.year] if problem.has_budget else 0.0
        self.budgets_worth = cuts.later_budgets + cuts.carried_price * funds
        self.dearest = dearest_plan(problem, position)
        self.tolerance = effort.tolerance_per_m2 * problem.branch_area_m2.sum()

    def choose(self) -> Choice:
        choice = self._over_markets()
        if choice.penalty.any() and self.by_market(choice).max() <= self.dearest:
            lenient, self.menu = self.menu, strict(self.menu)
            stricter, self.menu = self._over_markets(), lenient
            return choice if stricter.penalty.any() else stricter
        return choice

    def falls_short(self, choice: Choice) -> bool:
        """This year's standards are missed, or the cuts show that a later year's will be."""
        return bool(choice.penalty.any() or self.by_market(choice).max() > self.dearest)

    def _over_markets(self) -> Choice:
        """Choose in the market that seems to rule, and again if the choice puts another on top."""
        if len(self.cuts.price) == 1:
            return self.appraised(self._within_budget(0, self.effort))
        rough = Effort(1, 1, self.effort.tolerance_per_m2)
        tried = [self.ruling_market(self.appraised(self._within_budget(0, rough)))]
        choice = self.appraised(self._within_budget(tried[0], self.effort))
        while len(tried) <= _MORE_MARKETS and (market := self.ruling_market(choice)) not in tried:
            tried.append(market)
            choice = self._blend(choice, self.appraised(self._within_budget(market, self.effort)))
        return choice

    def appraised(self, action: Ints) -> Choice:
        spend, penalty, later = appraise(self.menu, self.cuts.value, self.cuts.span, action)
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
        taken = np.zeros(len(self.branches), dtype=bool)
        for branch in np.flatnonzero(change[:, totals.argmax()] < 0):
            if extra[branch] <= left and (totals + change[branch]).max() < totals.max():
                taken[branch], totals, left = True, totals + change[branch], left - extra[branch]
        return self.appraised(np.where(taken[self.branch_of], worse.action, better.action))

    def _within_budget(self, market: int, effort: Effort) -> Ints:
        """The best actions in one market: raise the price of money until they fit, then fill up."""
        nothing = np.zeros(len(self.branches))
        rich = self._asked(market, _Offer(self.least, nothing, nothing), self.branches, 0.0, effort)
        if rich.spend.sum() <= self.budget:
            return rich.action
        span = self.cuts.span[market : market + 1]
        spend, penalty, later = appraise(self.menu, self.cuts.value, span, self.least)
        poor = _Offer(self.least, self.cuts.price[market] * spend + penalty + later[0], spend)
        poor = self._close_in(market, rich, poor, effort._replace(width=effort.width // 12 + 1))
        left = max(self.budget - poor.spend.sum(), 0.0)
        with np.errstate(divide="ignore", invalid="ignore"):
            keenest_first = np.argsort(
                (rich.value - poor.value) / abs(rich.spend - poor.spend), kind="stable"
            )
        return self._asked(market, poor, keenest_first, 0.0, effort, left).action

    def _close_in(self, market: int, rich: _Offer, poor: _Offer, effort: Effort) -> _Offer:
        """Try the price at which a dear and an affordable offer tie, and replace one of them.

        Gives the best affordable mix of all the offers met on the way.
        """
        offers, scarcity = [rich, poor], 0.0
        for _ in range(_PRICE_STEPS):
            if (extra := (rich.spend - poor.spend).sum()) <= 0:
                break
            scarcity = max((poor.value - rich.value).sum() / extra, 0.0)
            undecided = np.flatnonzero(rich.spend != poor.spend)
            offer = self._asked(market, poor, undecided, scarcity, effort)
            gain = (poor.value - offer.value + scarcity * (poor.spend - offer.spend)).sum()
            if gain <= self.tolerance * (1 + scarcity):
                break
            offers.append(offer)
            rich, poor = (rich, offer) if offer.spend.sum() <= self.budget else (offer, poor)
        offers = [poor, *offers[::-1]]
        action = np.array([offer.action for offer in offers])
        value, spend = np.array([(offer.value, offer.spend) for offer in offers]).transpose(1, 0, 2)
        taken = best_trades(value, spend, self.budget, scarcity)
        return _Offer(
            action[taken[self.branch_of], np.arange(len(self.branch_of))],
            value[taken, self.branches],
            spend[taken, self.branches],
        )

    def _asked(
        self,
        market: int,
        offer: _Offer,
        branches: Ints,
        scarcity: float,
        effort: Effort,
        room: float = np.inf,
    ) -> _Offer:
        """`offer`, once `branches` have chosen again at a `scarcity` of this year's money."""
        action, value, spend = offer.action.copy(), offer.value.copy(), offer.spend.copy()
        price, span = self.cuts.price[market] + scarcity, self.cuts.span[market]
        found = choose_for_branches(
            self.menu, branches, self.cuts.value, span, price, room, effort, action
        )
        value[branches], spend[branches] = found[0] - scarcity * found[2], found[2]
        return _Offer(action, value, spend)
