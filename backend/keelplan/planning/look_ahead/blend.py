"""The best of several strategies: for each branch where they are independent, else for all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.policy import Decision, Policy, Situation, Strategy
from keelplan.planning.simulation.record import Record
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


def best_by_branch(
    problem: Problem, records: Sequence[Record], errors: Sequence[float], *, together: bool = False
) -> Ints:
    """`[branch]`: the cheapest record that meets the standards or, if none does, misses them least.

    Each record's loads are taken to lie its number of standard `errors` higher. A budget ties the
    branches together, so then they all take the same.
    """
    missed = np.stack([_missed(problem, r, e) for r, e in zip(records, errors, strict=True)], 1)
    keys = np.concatenate([[np.stack([r.objective(problem) for r in records])], missed])
    if together or problem.has_budget:
        keys = np.broadcast_to(keys.sum(axis=-1, keepdims=True), keys.shape)
    return np.asarray(np.lexsort(keys.transpose(0, 2, 1))[:, 0])


def _missed(problem: Problem, record: Record, errors: float) -> Floats:
    """`[standard, branch]`, the gravest last: excess area by state, or squared excess chance."""
    excess = record.excess(problem, errors)
    if problem.scenario.max_breach_chance is not None:
        return np.asarray((excess**2).sum(axis=1).T)
    return np.asarray(excess.sum(axis=1).T * problem.branch_area_m2)
