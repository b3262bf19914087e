"""One year's cuts: lower bounds on what all later years cost, from each way that it may end.

Later years' money has a price that depends on how things stand. A market is one set of those
prices with the cuts that go with it, and the future costs what the most demanding market says.
"""

from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.fast.branch_future import cut_for
from keelplan.planning.fast.layout import Layout
from keelplan.planning.problem.problem import Position, Problem


@dataclass(frozen=True, slots=True)
class Cuts:
    """Market 0 puts no price on later years' money."""

    value: Floats
    """`[cut, cell]`, for each m2 that ends the year in the cell."""
    span: Ints
    """`[market, branch, 2]`: the first of its cuts, and the end."""
    price: Floats
    """`[market]`: of this year's money, before any scarcity of its own."""
    carried_price: Floats
    """`[market]`: the part of that price which comes from carrying money over."""
    later_budgets: Floats
    """`[market]`: what the later budgets are worth."""

    def budgets_worth(self, problem: Problem, position: Position) -> Floats:
        """`[market]`: the same, with any of this year's funds that may be carried over."""
        funds = (
            position.budget + problem.budget.reserve[position.year] if problem.has_budget else 0.0
        )
        return self.later_budgets + self.carried_price * funds


@dataclass(frozen=True, slots=True)
class Market:
    price: Floats
    """`[year]`, from the library's own."""
    cuts: list[list[Floats]]
    """By kind of branch."""
    state_prices: list[list[Floats | None]]
    """What each cut was made from."""


class Library:
    def __init__(self, problem: Problem, layout: Layout, year: int, founder: Ints) -> None:
        """Branches with the same `founder[branch]` are of one kind, and share its cuts."""
        self.problem, self.layout, self.year = problem, layout, year
        self.founders, self.kind = np.unique(founder, return_inverse=True)
        self.markets: list[Market] = []
        for branch in self.founders:
            self.add(branch, problem.discount[year:-1], None)

    def market(self, price: Floats) -> Market:
        """The market with these prices on later years' money, opened if it is new."""
        for market in self.markets:
            if np.array_equal(market.price[1:], price[1:]):
                return market
        self.markets.append(Market(price, [[] for _ in self.founders], [[] for _ in self.founders]))
        return self.markets[-1]

    def add(self, branch: int, price: Floats, state_price: Floats | None) -> None:
        market, kind = self.market(price), self.kind[branch]
        cut = cut_for(self.problem, self.layout, self.founders[kind], price, state_price)
        market.cuts[kind].append(cut)
        market.state_prices[kind].append(state_price)

    def frozen(self) -> Cuts:
        problem, markets = self.problem, self.markets
        discount, budget = problem.discount[self.year : -1], problem.budget.amount[self.year + 1 :]
        scarcity = np.array([market.price - discount for market in markets])[:, 1:]
        carried = scarcity[:, : problem.budget.keeps_years].max(axis=1, initial=0.0)
        count = np.array([[len(own) for own in market.cuts] for market in markets])
        end = count.cumsum().reshape(count.shape)
        return Cuts(
            value=np.array([cut for market in markets for own in market.cuts for cut in own]),
            span=np.ascontiguousarray(np.stack([end - count, end], axis=-1)[:, self.kind]),
            price=discount[0] + carried,
            carried_price=carried,
            later_budgets=problem.budget.worth(scarcity) @ np.nan_to_num(budget, posinf=0.0),
        )
