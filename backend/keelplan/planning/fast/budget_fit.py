"""Fitting this year's work to its budget: raise the price of money until it fits, then fill up."""

from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.fast.kernels.action_table import ActionTable, appraise
from keelplan.planning.fast.kernels.branch_choice import Effort, choose_for_branches
from keelplan.planning.fast.library import Cuts

_PRICE_STEPS = 14


@dataclass(frozen=True, slots=True)
class _Offer:
    action: Ints
    """In the layout's order."""
    value: Floats
    """`[branch]`."""
    spend: Floats


@dataclass(frozen=True, slots=True)
class BudgetFit:
    table: ActionTable
    cuts: Cuts
    market: int
    branch_of: Ints
    """`[member]`."""
    budget: float
    effort: Effort

    def best_actions(self, lumps: int) -> Ints:
        """`lumps` is how many of the large jobs that just miss the budget to try forcing in."""
        branches, least = np.arange(len(self.table.limit)), self.table.allowed.argmax(axis=1)
        nothing = np.zeros(len(branches))
        rich = self._asked(_Offer(least, nothing, nothing), branches, 0.0, self.effort)
        if rich.spend.sum() <= self.budget:
            return rich.action
        poor = self._offer_of(least)
        under, over = self._close_in(rich, poor)
        filled = [self._filled(under, rich)]
        for _ in range(lumps):
            lump = branches == (over.spend - under.spend).argmax()
            poor = self._mixed([poor, over], lump.astype(np.int64))
            if poor.spend.sum() > self.budget:
                break
            under, over = self._close_in(over, poor)
            filled.append(self._filled(under, rich))
        return min(filled, key=lambda offer: offer.value.sum()).action

    def _offer_of(self, action: Ints) -> _Offer:
        span = self.cuts.span[self.market : self.market + 1]
        spend, penalty, later = appraise(self.table, self.cuts.value, span, action)
        return _Offer(action, self.cuts.price[self.market] * spend + penalty + later[0], spend)

    def _close_in(self, rich: _Offer, poor: _Offer) -> tuple[_Offer, _Offer]:
        """Try the price at which a dear and an affordable offer tie, and replace one of them.

        Gives the best affordable mix of all the offers met on the way, and the last dear one.
        """
        effort = self.effort._replace(width=self.effort.width // 12 + 1)
        tolerance = effort.tolerance_per_m2 * self.table.branch_area_m2.sum()
        offers, scarcity = [rich, poor], 0.0
        for _ in range(_PRICE_STEPS):
            if (extra := (rich.spend - poor.spend).sum()) <= 0:
                break
            scarcity = max((poor.value - rich.value).sum() / extra, 0.0)
            offer = self._asked(poor, np.flatnonzero(rich.spend != poor.spend), scarcity, effort)
            gain = (poor.value - offer.value + scarcity * (poor.spend - offer.spend)).sum()
            if gain <= tolerance * (1 + scarcity):
                break
            offers.append(offer)
            rich, poor = (rich, offer) if offer.spend.sum() <= self.budget else (offer, poor)
        offers = [poor, *offers[::-1]]
        value, spend = np.array([(offer.value, offer.spend) for offer in offers]).transpose(1, 0, 2)
        return self._mixed(offers, best_trades(value, spend, self.budget, scarcity)), rich

    def _filled(self, offer: _Offer, rich: _Offer) -> _Offer:
        """`offer`, with what it leaves of the budget spent by the branches that want it most."""
        left = max(self.budget - offer.spend.sum(), 0.0)
        with np.errstate(divide="ignore", invalid="ignore"):
            keenest_first = np.argsort(
                (rich.value - offer.value) / abs(rich.spend - offer.spend), kind="stable"
            )
        return self._asked(offer, keenest_first, 0.0, self.effort, left)

    def _mixed(self, offers: list[_Offer], taken: Ints) -> _Offer:
        """Each branch's part of the offer that `taken[branch]` names."""
        branches, members = np.arange(len(taken)), np.arange(len(self.branch_of))
        return _Offer(
            np.array([offer.action for offer in offers])[taken[self.branch_of], members],
            np.array([offer.value for offer in offers])[taken, branches],
            np.array([offer.spend for offer in offers])[taken, branches],
        )

    def _asked(
        self, offer: _Offer, branches: Ints, scarcity: float, effort: Effort, room: float = np.inf
    ) -> _Offer:
        """`offer`, once `branches` have chosen again at a `scarcity` of this year's money."""
        action, value, spend = offer.action.copy(), offer.value.copy(), offer.spend.copy()
        price, span = self.cuts.price[self.market] + scarcity, self.cuts.span[self.market]
        found = choose_for_branches(
            self.table, branches, self.cuts.value, span, price, room, effort, action
        )
        value[branches], spend[branches] = found[0] - scarcity * found[2], found[2]
        return _Offer(action, value, spend)


_CANDIDATES = 48
_TRADES = 12


def best_trades(value: Floats, spend: Floats, budget: float, scarcity: float) -> Ints:
    """For each branch, which of the offers `[offer, branch]` to take.

    The first is affordable. From it, make the best change of one or two branches while any helps.
    Only the changes that come closest to paying at the `scarcity` of money are weighed.
    """
    branches = np.arange(value.shape[1])
    taken = np.zeros_like(branches)
    repeated = np.triu(spend.T[:, :, None] == spend.T[:, None], 1).any(axis=1).T
    for _ in range(_TRADES):
        loss, extra = value - value[taken, branches], spend - spend[taken, branches]
        offer, branch = np.nonzero(~repeated & (extra != 0))
        nearest = np.argsort((loss + scarcity * extra)[offer, branch], kind="stable")[:_CANDIDATES]
        # The last candidate changes nothing, so that a pair may be a single change.
        offer, branch = np.append(offer[nearest], 0), np.append(branch[nearest], -1)
        loss, extra = loss[offer, branch] * (branch >= 0), extra[offer, branch] * (branch >= 0)
        left = budget - spend[taken, branches].sum()
        possible = (extra[:, None] + extra <= left) & (branch[:, None] != branch)
        pair_loss = np.where(possible, loss[:, None] + loss, 0.0)
        if pair_loss.min() >= 0:
            break
        for change in np.unravel_index(pair_loss.argmin(), pair_loss.shape):
            if branch[change] >= 0:
                taken[branch[change]] = offer[change]
    return taken
