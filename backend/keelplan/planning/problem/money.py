"""The budget, and what becomes of money that a year leaves."""

from dataclasses import dataclass, replace

import numpy as np

from keelplan.arrays import Floats


@dataclass(frozen=True, slots=True)
class Budget:
    amount: Floats
    """`[year]`, in each year's money, less any work already done; infinite with no limit."""
    reserve: Floats
    """`[year]`: what must be carried over to pay for later commitments."""
    carries_over: bool

    def carried(self, unspent: Floats | float) -> Floats:
        """What the next year gets of money that is left."""
        return np.maximum(unspent, 0.0) if self.carries_over else np.zeros_like(unspent)

    def pooled(self, by_year: Floats) -> Floats:
        """`[year, ...]`: each year's, with that of the earlier years whose money it may spend."""
        return by_year.cumsum(axis=0) if self.carries_over else by_year

    def rows(self, year: int, allowance: float) -> tuple[Floats, Floats]:
        """The limits `[row]` from a year on, and the years `[row, year]` that each covers."""
        limits = self.pooled(np.append(allowance + self.reserve[year], self.amount[year + 1 :]))
        limits[0] = allowance
        return limits, self.pooled(np.eye(len(limits)))

    def less(self, spent: float) -> "Budget":
        """After spending in the first year. With carry-over, later years make good any excess."""
        amount = self.amount.copy()
        for year in range(len(amount)):
            left = amount[year] - spent
            amount[year], spent = max(left, 0.0), float(self.carried(-left))
        return replace(self, amount=amount)

    def saving_for(self, needed: Floats) -> "Budget":
        """With the reserves that let each year pay what is `needed[year]`."""
        reserve = np.zeros(len(needed))
        for year in reversed(range(1, len(needed))):
            reserve[year - 1] = self.carried(needed[year] + reserve[year] - self.amount[year])
        return replace(self, reserve=reserve)
