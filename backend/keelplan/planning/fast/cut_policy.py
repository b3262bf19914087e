"""Decisions inside simulated futures: from frozen cuts alone, with a fixed amount of work."""

from dataclasses import dataclass

import numpy as np

from keelplan.planning.fast.kernels.branch_choice import Effort
from keelplan.planning.fast.layout import Layout, layout_of
from keelplan.planning.fast.library import Cuts
from keelplan.planning.fast.network_choice import Chooser
from keelplan.planning.problem.problem import Position, Problem
from keelplan.planning.simulation.policy import Decision, Situation
from keelplan.planning.watch import Watch

_WIDTH = 24
_CUTS_AT_ONCE = 8
_TOLERANCE = 1e-5
"""A share of the cost of renewal, for each m2."""


@dataclass(frozen=True, slots=True)
class CutPolicy:
    cuts: tuple[Cuts, ...]
    """For each year after the first."""

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision:
        layout, cuts = layout_of(problem), self.cuts[situation.year - 1]
        action = np.empty(situation.cell.shape, dtype=np.int64)
        unmet = np.empty(len(action), dtype=bool)
        for run in range(len(action)):
            watch.check()
            chooser = quick_chooser(problem, layout, situation.position(run), cuts)
            choice = chooser.choose()
            action[run, layout.members] = choice.action
            unmet[run] = chooser.falls_short(choice)
        return Decision(action, unmet)


def quick_chooser(problem: Problem, layout: Layout, position: Position, cuts: Cuts) -> Chooser:
    effort = Effort(_WIDTH, _CUTS_AT_ONCE, _TOLERANCE * layout.renewal_cost)
    return Chooser(problem, layout, position, cuts, effort)
