"""Spending a budget well when work comes in lumps: trade between branches' known choices."""

import numpy as np

from keelplan.arrays import Floats, Ints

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
