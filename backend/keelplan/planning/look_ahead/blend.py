"""The best of several strategies: for each branch where they are independent, else for all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Ints
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.policy import Decision, Policy, Situation, Strategy
from keelplan.planning.watch import Watch


@dataclass(frozen=True, slots=True)
class Blend:
    policies: tuple[Policy, ...]
    choice: Ints
    """`[branch]`: which of them it follows."""

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision:
        actions = [policy.choose(problem, situation, watch).action for policy in self.policies]
        return Decision(_by_branch(problem, actions, self.choice))


def blended(problem: Problem, name: str, strategies: Sequence[Strategy], choice: Ints) -> Strategy:
    used, choice = np.unique(choice, return_inverse=True)
    policies = tuple(strategies[number].policy for number in used)
    first = _by_branch(problem, [strategies[number].first_action for number in used], choice)
    return Strategy(name, first, policies[0] if len(used) == 1 else Blend(policies, choice))


def _by_branch(problem: Problem, actions: Sequence[Ints], choice: Ints) -> Ints:
    chosen = actions[0]
    for number, action in enumerate(actions[1:], 1):
        chosen = np.where(choice[problem.branch] == number, action, chosen)
    return chosen
