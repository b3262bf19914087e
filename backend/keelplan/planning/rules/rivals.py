"""The usual practices that are simulated beside every plan."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from keelplan.planning.problem.problem import Problem
from keelplan.planning.rules.family import CRITICAL_PCI, WORST_FIRST, describe, family
from keelplan.planning.rules.rule import DoNothing, Rule
from keelplan.planning.simulation.futures import Stream, draw_luck
from keelplan.planning.simulation.policy import Strategy, strategy_of
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.simulation.record import Record, best_by_branch, record_of
from keelplan.planning.simulation.statistics import NOISE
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
_SAFEST_FINALISTS = 4


def with_rivals(prepared: Prepared, watch: Watch) -> Prepared:
    """The prepared plan with its rivals, if it is to have any and its method chose none."""
    problem, options = prepared.problem, prepared.options
    if prepared.rivals or not (options.compare and options.runs):
        return prepared
    rules = family(problem, fine=False)
    runs = min(max(_SCREENING_FACILITY_RUNS // len(problem.area_m2), _FEWEST_RUNS), _MOST_RUNS)
    records = screened(problem, rules, runs, options.seed, watch)
    # So few runs cannot tell which rules hold the standards. The plan's own runs will.
    front = efficient(
        [(r.objective(problem).sum(), r.excess(problem, -1.0).sum()) for r in records]
    )
    chosen = strongest(problem, records, [-NOISE]) + front[-_SAFEST_FINALISTS:]
    finalists = [rules[number] for number in dict.fromkeys(chosen)]
    return replace(prepared, rivals=rivals(problem, finalists))


def rivals(
    problem: Problem, finalists: Sequence[Rule], critical: Rule = CRITICAL_PCI
) -> tuple[Strategy, ...]:
    """The comparison names the best of the `finalists` once the plan's own runs are known."""
    others = [rule for rule in finalists if rule not in (WORST_FIRST, critical)]
    return (
        strategy_of("do_nothing", problem, DoNothing()),
        strategy_of("worst_first", problem, WORST_FIRST),
        strategy_of("critical_pci", problem, critical),
        *(strategy_of(BEST_RULE, problem, rule) for rule in others),
    )


def description_of(problem: Problem, rival: Strategy) -> str:
    if not isinstance(rival.policy, Rule):
        return "No work but what is committed."
    words = describe(problem, rival.policy)
    if rival.name == "critical_pci":
        return f"{words} This imitates PAVER's method; it is not a result from PAVER."
    return words


def screened(
    problem: Problem, rules: Sequence[Rule], runs: int, seed: int, watch: Watch
) -> list[Record]:
    luck, records = draw_luck(problem, seed, range(runs), Stream.TUNING), []
    for number, rule in enumerate(rules):
        watch.report("Trying simple rules", number / len(rules))
        records.append(record_of(problem, strategy_of(BEST_RULE, problem, rule), luck, watch))
    return records


def strongest(problem: Problem, records: Sequence[Record], errors: Iterable[float]) -> list[int]:
    """For each allowance for luck, the cheapest that holds the standards, or else the nearest."""
    found = (
        best_by_branch(problem, records, [one] * len(records), together=True) for one in errors
    )
    return list(dict.fromkeys(int(choice[0]) for choice in found))


def efficient(scores: Sequence[tuple[float, float]]) -> list[int]:
    """The (cost, risk) pairs that no other beats on both, from the cheapest."""
    front: list[int] = []
    for number in sorted(range(len(scores)), key=scores.__getitem__):
        if not front or scores[number][1] < scores[front[-1]][1]:
            front.append(number)
    return front
