"""The best prices of money, by column generation. At them no policy can beat the sum of values.

The relaxation keeps to the budget only on average, and paves by the piece.
"""

from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import pywraplp

from keelplan.arrays import Floats, Ints
from keelplan.planning.look_ahead.kernels.worth import backward, forward
from keelplan.planning.look_ahead.lattice import Lattice
from keelplan.planning.problem.problem import sum_by_key
from keelplan.planning.watch import Watch

_BLOCKS = 12
_ROUNDS = 300
_SMOOTHING = 0.6
_CLOSE = 2e-6


@dataclass(frozen=True, slots=True)
class Relaxed:
    bound: float
    """True whatever the prices, so it rests on no solver's accuracy."""
    price: Floats
    """`[year]`, in reward for each unit of that year's money."""


class Relaxation:
    """The columns are kept, so that another budget is solved in a few more rounds."""

    def __init__(self, lattice: Lattice, reward: Floats, bias: Floats) -> None:
        self.lattice, self.reward, self.bias = lattice, reward, bias
        problem = lattice.problem
        self.block = lattice.kind[lattice.founder] % _BLOCKS
        self.blocks = int(self.block.max()) + 1
        self.money = max(float(problem.budget.amount.mean()), 1.0)
        self.solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString("use_preprocessing: false")
        solver.Objective().SetMaximization()
        self.spending = [solver.Constraint(-np.inf, 0.0) for _ in range(problem.years)]
        self.funds = [solver.Constraint(-np.inf, 0.0) for _ in range(problem.years)]
        self.mixes = [solver.Constraint(1.0, 1.0) for _ in range(self.blocks)]
        for year, funds in enumerate(self.funds):
            for spending in self.spending[year : year + problem.budget.keeps_years + 1]:
                moved = solver.NumVar(0.0, np.inf, "")
                funds.SetCoefficient(moved, 1.0)
                spending.SetCoefficient(moved, -1.0)
        self._add(backward(lattice.paths, reward, lattice.barring(True), self._zero())[1])

    def solve(self, amount: Floats, watch: Watch, close: float = _CLOSE) -> Relaxed:
        for funds, own in zip(self.funds, amount, strict=True):
            funds.SetUb(own / self.money * (1 + 1e-9))
        best = self._ask(self._zero(), amount)
        smoothing = 0.0
        for _ in range(_ROUNDS):
            watch.check()
            if self.solver.Solve() != self.solver.OPTIMAL:
                break
            reached = self.solver.Objective().Value()
            if best.bound - reached <= close * abs(reached):
                break
            price = np.maximum([row.dual_value() for row in self.spending], 0.0) / self.money
            tried = self._ask(smoothing * best.price + (1 - smoothing) * price, amount)
            best, smoothing = min(best, tried, key=lambda one: one.bound), _SMOOTHING
        return best

    def _zero(self) -> Floats:
        return np.zeros(self.lattice.problem.years)

    def _ask(self, price: Floats, amount: Floats) -> Relaxed:
        problem = self.lattice.problem
        value, best = backward(self.lattice.paths, self.reward, self.bias, price)
        self._add(best)
        own = value[: len(problem.area_m2)] @ problem.area_m2
        return Relaxed(float(own + problem.budget.worth(price) @ amount), price)

    def _add(self, best: Ints) -> None:
        """Each block's answer to some prices, as a column."""
        lattice, years = self.lattice, self.lattice.problem.years
        area = forward(lattice.paths, best, lattice.problem.area_m2)
        used = np.flatnonzero(area)
        area, block = area[used], self.block[used]
        reward = sum_by_key(area * self.reward[used], block, self.blocks)
        key = block * (years + 1) + lattice.year[used]
        spend = sum_by_key(area * lattice.paths.cost[best[used]], key, self.blocks * (years + 1))
        by_year = (spend.reshape(self.blocks, -1)[:, :-1] / self.money).tolist()
        for mix, gain, own in zip(self.mixes, reward.tolist(), by_year, strict=True):
            column = self.solver.NumVar(0.0, np.inf, "")
            self.solver.Objective().SetCoefficient(column, gain)
            mix.SetCoefficient(column, 1.0)
            for row, amount in zip(self.spending, own, strict=True):
                row.SetCoefficient(column, amount)
