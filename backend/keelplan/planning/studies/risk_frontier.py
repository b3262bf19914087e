"""What each level of risk costs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from keelplan.deterioration.model import Model
from keelplan.network.records import Network
from keelplan.notices import InputError
from keelplan.planning.options import DEFAULT_OPTIONS, Options
from keelplan.planning.problem.problem import Problem
from keelplan.planning.rules.family import critical_pci_family, describe, family
from keelplan.planning.rules.rivals import BEST_RULE, efficient
from keelplan.planning.scenario import Scenario
from keelplan.planning.simulation.batch import tally_of
from keelplan.planning.simulation.futures import draw_luck, run_futures
from keelplan.planning.simulation.policy import strategy_of
from keelplan.planning.simulation.statistics import merged, outcome_of
from keelplan.planning.studies.result import RiskFrontier, RiskPoint, RulePoint
from keelplan.planning.studies.trial import MOST_POINTS, Trials
from keelplan.planning.watch import UNWATCHED, Watch

USUAL_TARGETS = (0.1, 0.2, 0.3, 0.4, 0.5)
_RUNS_AT_ONCE = 100


def risk_frontier(
    network: Network,
    scenario: Scenario,
    model: Model,
    options: Options = DEFAULT_OPTIONS,
    watch: Watch = UNWATCHED,
    *,
    targets: Sequence[float] | None = None,
) -> RiskFrontier:
    """Plan for each `max_breach_chance` in `targets`: by default the usual, and the scenario's."""
    own = () if scenario.max_breach_chance is None else (scenario.max_breach_chance,)
    chances = sorted(set(targets or (*USUAL_TARGETS, *own)))
    if len(chances) > MOST_POINTS or not all(0 <= chance <= 1 for chance in chances):
        raise InputError.single(
            "bad_option",
            f"Give at most {MOST_POINTS} targets, each from 0 to 1: write 25% as 0.25.",
            column="targets",
        )
    trials = Trials(network, scenario, model, replace(options, method="auto"), watch)
    points = []
    for number, chance in enumerate(chances):
        problem = trials.problem(replace(scenario, max_breach_chance=chance))
        stage = f"Planning for a {chance:.0%} chance of breach"
        trial = trials.run(problem, stage, number / len(chances))
        points.append(RiskPoint(chance, trial.standards_met, trial.first_year_cost, trial.outcome))
    rules = tuple(_efficient_rules(problem, options, watch))
    return RiskFrontier(_summary(scenario, points), tuple(points), rules, trials.basis())


def _efficient_rules(problem: Problem, options: Options, watch: Watch) -> Iterator[RulePoint]:
    by_score = problem.spends_for_score
    rules = critical_pci_family(problem) if by_score else family(problem, fine=False)
    strategies = [strategy_of(BEST_RULE, problem, rule) for rule in rules]
    chunks = []
    for first in range(0, options.runs, _RUNS_AT_ONCE):
        watch.report("Trying simple rules", first / options.runs)
        luck = draw_luck(problem, options.seed, range(options.runs)[first : first + _RUNS_AT_ONCE])
        chunks.append([tally_of(problem, run_futures(problem, s, luck, watch)) for s in strategies])
        chunks = [[merged(own) for own in zip(*chunks, strict=True)]]
    outcomes = [outcome_of(problem, tally) for tally in chunks[0]]
    pairs = [
        (-(o.score or 0.0) if by_score else o.mean_cost, o.worst_breach_chance) for o in outcomes
    ]
    for number in reversed(efficient(pairs)):
        yield RulePoint(describe(problem, rules[number]), outcomes[number])


def _summary(scenario: Scenario, points: Sequence[RiskPoint]) -> str:
    reached = [point for point in points if point.reached]
    if not reached:
        return "None of these targets is within reach."
    ends = dict.fromkeys((reached[0], reached[-1]))
    by_score = scenario.goal == "best_condition" and scenario.budget is not None
    costs = (
        f"to {p.max_breach_chance:.0%} "
        + (f"scores {p.outcome.score:.1f}" if by_score else f"costs {p.outcome.mean_cost:,.0f}")
        for p in ends
    )
    missed = " Some targets are out of reach." if len(reached) < len(points) else ""
    return f"Holding every branch's chance of breach {', and '.join(costs)}.{missed}"
