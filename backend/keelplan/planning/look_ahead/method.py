"""The method for a risk target or whole-branch work: tune policies, check them, keep the best."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.deterioration.model import Model
from keelplan.notices import Notice, Worded
from keelplan.planning.look_ahead.kernels.features import describe_all
from keelplan.planning.look_ahead.kernels.inputs import Layout, Year
from keelplan.planning.look_ahead.policy import LookAhead, limited_features, rows_of
from keelplan.planning.look_ahead.tables import layout_of, year_of
from keelplan.planning.look_ahead.tuning import runs_for, tune
from keelplan.planning.options import Options
from keelplan.planning.problem.problem import Problem
from keelplan.planning.result import RiskShortfall, RiskTarget
from keelplan.planning.rules.family import family
from keelplan.planning.rules.rivals import BEST_RULE, rivals, screened, strongest
from keelplan.planning.rules.rule import Rule
from keelplan.planning.simulation.futures import Stream, draw_luck
from keelplan.planning.simulation.policy import (
    Alternatives,
    Decision,
    Outlook,
    Policy,
    Situation,
    Strategy,
    strategy_of,
)
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.simulation.record import (
    Record,
    best_by_branch,
    record_of,
    spliced,
    tolerance,
)
from keelplan.planning.simulation.statistics import NOISE
from keelplan.planning.watch import Watch

METHOD = "look_ahead"
_FINALISTS = 4
_CHECKING = "Checking the policy"


def prepare_look_ahead(
    problem: Problem,
    model: Model,
    options: Options,
    watch: Watch,
    announce: Callable[[Prepared], None],
) -> Prepared:
    tuned = tune(problem, options.seed, options.time_limit_seconds, watch)
    runs = runs_for(problem).checking
    luck = draw_luck(problem, options.seed, range(runs), Stream.CHECKING)
    watch.report(_CHECKING, 0.0)
    strategies = [Strategy(METHOD, tuned.first_action, tuned.policy)]
    records = [record_of(problem, strategies[0], luck, watch)]
    rules = _promising_rules(problem, records[0], options.seed, watch)
    for number, rule in enumerate(rules):
        watch.report(_CHECKING, (number + 1) / (len(rules) + 1))
        strategies.append(strategy_of(BEST_RULE, problem, rule))
        records.append(record_of(problem, strategies[-1], luck, watch))
    # The tuned policy has its margin built in; a rule must show one here.
    margin = 0.0 if problem.scenario.max_breach_chance is None else 1.0
    choice = best_by_branch(problem, records, [-tolerance(problem), *[margin] * len(rules)])
    strategy, record = blended(problem, strategies, choice), spliced(records, choice)
    risk = risk_of(problem, record, float(tuned.target.max()), runs)
    extra = extra_costs(problem, tuned.policy, tuned.target, strategy.first_action, watch)
    outlook = replace(
        outlook_of(problem, strategy, record),
        timed_out=tuned.timed_out,
        alternatives=Alternatives(extra, tuned.held_back & (choice[problem.branch] == 0)),
    )
    prepared = Prepared(
        problem, model, options, outlook, strategy, risk=risk, warnings=tuple(risk_warnings(risk))
    )
    announce(prepared)
    wanted = options.compare and options.runs
    best = [rules[number] for number in strongest(problem, records[1:], [-tolerance(problem)])]
    return replace(prepared, rivals=rivals(problem, best)) if wanted else prepared


def _promising_rules(problem: Problem, tuned: Record, seed: int, watch: Watch) -> list[Rule]:
    """The best rules for the whole network, and those that most branches might prefer."""
    rules = family(problem, fine=True)
    records = screened(problem, rules, runs_for(problem).screening, seed, watch)
    chosen = strongest(problem, records, (-NOISE, -NOISE / 2, 0.0))
    if not problem.has_budget:
        choice = best_by_branch(problem, [tuned, *records], [-NOISE, *[-1.0] * len(rules)])
        saving = tuned.objective(problem) - spliced([tuned, *records], choice).objective(problem)
        by_rule = np.bincount(choice, np.abs(saving), len(rules) + 1)[1:]
        chosen += [number for number in np.argsort(-by_rule)[:_FINALISTS] if by_rule[number]]
    return [rules[number] for number in dict.fromkeys(chosen)]


def outlook_of(problem: Problem, strategy: Strategy, record: Record) -> Outlook:
    cost_by_year: Floats = record.spend.sum(axis=0)
    cost_by_year[0] = problem.spend(0, problem.start.cell, strategy.first_action)
    return Outlook(
        strategy.first_action,
        cost_by_year,
        record.share,
        end_charge=float(record.end_charge.sum()),
        gap=None,
        standards_met=not record.excess(problem, -tolerance(problem)).any(),
    )


def risk_of(problem: Problem, record: Record, tuned_to: float, runs: int) -> RiskTarget | None:
    if (target := problem.scenario.max_breach_chance) is None:
        return None
    missed = record.excess(problem, -tolerance(problem)).any()
    over = np.argwhere(record.excess(problem, 0.0)[..., 0]).tolist() if missed else []
    return RiskTarget(
        target=target,
        tuned_to=tuned_to,
        reached=not missed,
        worst_chance=float(record.load.max()),
        checking_runs=runs,
        shortfalls=tuple(
            RiskShortfall(
                problem.branches[branch],
                problem.scenario.start_year + year,
                float(record.load[branch, year, 0]),
            )
            for branch, year in over
        ),
    )


def risk_warnings(risk: RiskTarget | None) -> Iterator[Notice]:
    if risk and not risk.reached:
        worst = max(risk.shortfalls, key=lambda shortfall: shortfall.chance)
        yield Notice(
            "risk_out_of_reach",
            Worded(
                "No policy was found that holds the chance of [[breach|falling below standard]] to"
                " {target:.1%}. The best misses it in {count:,} branch-years, and reaches "
                "{chance:.1%} on {branch} in {year}. Raise the budget or the target, or forbid "
                "less work.",
                target=risk.target,
                count=len(risk.shortfalls),
                chance=worst.chance,
                branch=worst.branch,
                year=worst.year,
            ),
            column="max_breach_chance",
        )


@dataclass(frozen=True, slots=True)
class Blend:
    policies: tuple[Policy, ...]
    choice: Ints
    """`[branch]`: which of them it follows."""

    def choose(self, problem: Problem, situation: Situation, watch: Watch) -> Decision:
        actions = [policy.choose(problem, situation, watch).action for policy in self.policies]
        return Decision(np.choose(self.choice[problem.branch], actions))


def blended(problem: Problem, strategies: Sequence[Strategy], choice: Ints) -> Strategy:
    used, choice = np.unique(choice, return_inverse=True)
    policies = tuple(strategies[number].policy for number in used)
    first = np.choose(choice[problem.branch], [strategies[number].first_action for number in used])
    return Strategy(METHOD, first, policies[0] if len(used) == 1 else Blend(policies, choice))


_ROUNDING = 1e-9


def extra_costs(
    problem: Problem, policy: LookAhead, target: Floats, action: Ints, watch: Watch
) -> Floats:
    """`[facility, action]`, with the rest of the branch as planned and later risk priced in.

    It is infinite where the change would take the branch past this year's `target`.
    """
    layout, tables = layout_of(problem), year_of(problem, policy.prospects, 0)
    value, load = _appraised(problem, layout, tables, policy, action[None])
    extra = np.full((len(action), len(problem.actions)), np.inf)
    for rank in range(np.diff(layout.first_place).max()):
        watch.check()
        places = layout.first_place[:-1] + rank
        changed = layout.facility[places[places < layout.first_place[1:]]]  # one in each branch
        tried, possible = _tried(problem, action, changed)
        other_value, other_load = _appraised(problem, layout, tables, policy, tried)
        possible &= (other_load <= np.maximum(target, load) + _ROUNDING).all(axis=-1)
        extra[changed] = np.where(possible, other_value - value, np.inf).T[problem.branch[changed]]
    return extra


def _tried(problem: Problem, action: Ints, changed: Ints) -> tuple[Ints, Flags]:
    """`[action, facility]` with each action tried on `changed`, and `[action, branch]`: it may be.

    A facility takes up or gives up grouped work with all of its group.
    """
    cell, each = problem.start.cell, np.arange(len(problem.actions))[:, None]
    allowed = problem.allowed[0][:, cell]
    group = problem.work_groups(0, cell)
    along = np.isin(group, group[changed]) & (group >= 0)
    bound = np.isin(np.arange(len(action)), changed) | (along & problem.grouped[each])
    moved = bound | (along & problem.grouped[action])
    tried = np.where(moved, np.where(allowed, each, problem.least_action(0, cell)), action)
    return tried, problem.sum_by_branch((bound & ~allowed).astype(float)) == 0


def _appraised(
    problem: Problem, layout: Layout, tables: Year, policy: LookAhead, action: Ints
) -> tuple[Floats, Floats]:
    """The value `[choice, branch]` and the load `[choice, branch, standard]`."""
    by_place = np.ascontiguousarray(action[:, layout.facility], dtype=np.int64)
    described = describe_all(layout, tables, rows_of(layout, 0, action), by_place)
    spend = problem.sum_by_branch(problem.work_cost(0, problem.start.cell, action))
    spend += problem.closed(action) * tables.closure_cost
    later = (described * policy.coefficients[0]).sum(axis=-1)
    return spend + later, described[..., limited_features(problem)]
