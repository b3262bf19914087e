"""Strategies tried on the same futures, and which does best under `best_condition`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Flags, Floats
from keelplan.planning.look_ahead.aims import OUT_OF_REACH, point_worth, reward_of, standard_scale
from keelplan.planning.look_ahead.kernels.worth import backward, gains
from keelplan.planning.look_ahead.lattice import Lattice
from keelplan.planning.simulation.futures import Luck, run_futures
from keelplan.planning.simulation.policy import Strategy
from keelplan.planning.simulation.statistics import mean_error
from keelplan.planning.watch import Watch

_GRAVER = 4.0
"""A miss in a state counts this many times one in the state above."""
_CLEAR = 1.5
"""Standard errors."""
_SLIGHT = 0.02
"""Of what a branch misses in any case."""
_ROUNDING = 1e-7


@dataclass(frozen=True, slots=True)
class Showing:
    strategy: Strategy
    merit: Floats
    """`[run]`: the score, with any years past the horizon. With no budget, minus the cost."""
    score: float
    renewed_next: Flags
    """`[facility]`: most futures give it major work in the second year."""
    load: Floats
    """`[run, branch, year, standard]`."""
    excess: Floats
    """`[branch, year, standard]`: of the mean load, with a margin for its noise."""


class Judge:
    def __init__(self, lattice: Lattice, luck: Luck, watch: Watch) -> None:
        self.lattice, self.luck, self.watch = lattice, luck, watch
        problem = self.problem = lattice.problem
        self.no_penalty = np.zeros((len(problem.branches), problem.years, problem.state_count))
        reward, free = reward_of(lattice, self.no_penalty), np.zeros(problem.years)
        self.no_work = backward(lattice.paths, reward, lattice.barring(True), free)[0]
        by_risk = problem.scenario.max_breach_chance is not None
        self.margin = 2.0 if by_risk else 1.0
        by_year = np.append(np.ones(problem.years - 1), 1 + sum(problem.scenario.weights_after))
        limited = np.flatnonzero(problem.max_share.min(axis=0) < 1).max(initial=0)
        by_state = np.ones(1) if by_risk else _GRAVER ** (np.arange(problem.state_count) - limited)
        by_branch = problem.sum_by_branch(point_worth(problem) * problem.area_m2)
        self.gravity = by_branch[:, None, None] * by_year[:, None] * by_state

    def show(self, strategy: Strategy) -> Showing:
        """Each action is credited with its expected gain on no work, which spares much noise."""
        problem, lattice = self.problem, self.lattice
        futures = run_futures(problem, strategy, self.luck, self.watch)
        if problem.has_budget:
            merit = np.zeros(futures.spend.shape[1])
            for year, action in enumerate(futures.action):
                node = lattice.nodes(year, futures.cell[year])
                merit += gains(lattice.paths, self.no_work, node, action, problem.area_m2)
        else:
            merit = -futures.cost(problem) - futures.end_charge(problem)
        load = futures.share
        if problem.scenario.max_breach_chance is not None:
            load = problem.breaches(load)[..., None].astype(float)
        load = load.transpose(1, 2, 0, 3).astype(np.float32)
        mean, squares = (one.mean(axis=0, dtype=float) for one in (load, load * load))
        high = np.minimum(mean + self.margin * mean_error(mean, squares, len(load)), 1.0)
        score = float(problem.score(futures.cell[1:]).mean())
        renewed_next = problem.renews[futures.action[1:2]].sum(axis=(0, 1)) > len(load) / 2
        return Showing(strategy, merit, score, renewed_next, load, problem.excess(high - _ROUNDING))

    def best(self, showings: Sequence[Showing]) -> Showing:
        """None that loses a standard which another holds. Then the most merit, less any misses."""
        missed = [float((self.gravity * one.excess).sum()) for one in showings]
        nearest = showings[int(np.argmin(missed))]
        price = OUT_OF_REACH * standard_scale(self.problem)
        worth = [
            -np.inf if self._loses(one, nearest) else one.merit.mean() - price * own
            for one, own in zip(showings, missed, strict=True)
        ]
        return showings[int(np.argmax(worth))]

    def _loses(self, one: Showing, nearest: Showing) -> bool:
        if not nearest.excess.any():
            return bool(one.excess.any())
        gravity = self.gravity * ((one.excess > 0) & (nearest.excess == 0))
        by_run = (gravity * (one.load - nearest.load)).sum(axis=(2, 3))  # [run, branch]
        noise = _CLEAR * by_run.std(axis=0) / np.sqrt(len(by_run))
        slight = _SLIGHT * (self.gravity * nearest.excess).sum(axis=(1, 2))
        return bool(((gravity * one.excess).sum(axis=(1, 2)) > np.maximum(noise, slight)).any())
