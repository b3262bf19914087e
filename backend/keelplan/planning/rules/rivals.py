"""The usual practices that are simulated beside every plan."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from keelplan.planning.problem.problem import Problem
from keelplan.planning.rules.family import CRITICAL_PCI, WORST_FIRST, describe, family
from keelplan.planning.rules.rule import DoNothing, Rule
from keelplan.planning.simulation.futures import Stream, draw_luck, run_futures
from keelplan.planning.simulation.policy import Strategy, strategy_of
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.watch import Watch

BEST_RULE = "best_rule"
TITLES = {
    "do_nothing": "Do nothing",
    "worst_first": "Worst first",
    "critical_pci": "Critical PCI",
    BEST_RULE: "Best simple rule",
}
_SCREENING_FACILITY_RUNS = 3000
_FEWEST_RUNS, _MOST_RUNS = 4, 200
_FINALISTS_EACH_SIDE = 2


def with_rivals(prepared: Prepared, watch: Watch) -> Prepared:
    """The prepared plan with its rivals, if it is to have any and its method chose none."""
    problem, options = prepared.problem, prepared.options
    if prepared.rivals or not (options.compare and options.runs):
        return prepared
    finalists = _finalists_near(problem, prepared.outlook.objective(problem), options.seed, watch)
    return replace(prepared, rivals=rivals(problem, finalists))


def rivals(problem: Problem, finalists: Sequence[Rule]) -> tuple[Strategy, ...]:
    """The comparison names the best of the `finalists` once the plan's own runs are known."""
    others = [rule for rule in finalists if rule not in (WORST_FIRST, CRITICAL_PCI)]
    return (
        strategy_of("do_nothing", problem, DoNothing()),
        strategy_of("worst_first", problem, WORST_FIRST),
        strategy_of("critical_pci", problem, CRITICAL_PCI),
        *(strategy_of(BEST_RULE, problem, rule) for rule in others),
    )


def _finalists_near(problem: Problem, cost: float, seed: int, watch: Watch) -> list[Rule]:
    """Of the rules that no other beats on both cost and breaches, those nearest to `cost`."""
    rules = family(problem, fine=False)
    runs = np.clip(_SCREENING_FACILITY_RUNS // len(problem.area_m2), _FEWEST_RUNS, _MOST_RUNS)
    luck = draw_luck(problem, seed, range(runs), Stream.TUNING)
    scores = []
    for number, rule in enumerate(rules):
        watch.report("Trying simple rules", number / len(rules))
        futures = run_futures(problem, strategy_of(BEST_RULE, problem, rule), luck, watch)
        objective = futures.cost(problem) + futures.end_charge(problem)
        scores.append((float(objective.mean()), float(futures.breach(problem).mean())))
    front = efficient(scores)
    cheaper = [number for number in front if scores[number][0] < cost]
    dearer = front[len(cheaper) :]
    nearest = cheaper[-_FINALISTS_EACH_SIDE:] + dearer[:_FINALISTS_EACH_SIDE]
    return [rules[number] for number in nearest]


def efficient(scores: Sequence[tuple[float, float]]) -> list[int]:
    """The (cost, risk) pairs that no other beats on both, from the cheapest."""
    front: list[int] = []
    for number in sorted(range(len(scores)), key=scores.__getitem__):
        if not front or scores[number][1] < scores[front[-1]][1]:
            front.append(number)
    return front


def description_of(problem: Problem, rival: Strategy) -> str:
    if not isinstance(rival.policy, Rule):
        return "No work but what is committed."
    words = describe(problem, rival.policy)
    if rival.name == "critical_pci":
        return f"{words} This imitates PAVER's method; it is not a result from PAVER."
    return words
