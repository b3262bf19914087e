"""The plan's score: beside no work, the best possible, and the critical-PCI policy."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from keelplan.arrays import Floats, standard_error
from keelplan.planning.problem.problem import Problem
from keelplan.planning.result import PlannedCondition
from keelplan.planning.simulation.batch import Batch
from keelplan.planning.simulation.chunks import RICHER
from keelplan.planning.simulation.prepared import Prepared, ScoreLimits
from keelplan.planning.simulation.statistics import FEWEST_RUNS

AMPLE = 0.05
"""Points of score that are not worth speaking of."""
_LUMPY, _NOTABLE = 1.0, 0.2


def condition_of(prepared: Prepared, batches: Sequence[Batch]) -> PlannedCondition:
    problem, limits, no_work = prepared.problem, prepared.score, _no_work(prepared.problem)
    scores = np.concatenate([np.zeros(0), *(batch.tally.score.mean(axis=1) for batch in batches)])
    last_tenth = limits.last_tenth_buys if limits else None
    times = _budget_to_match(prepared, batches, scores)
    condition = PlannedCondition(
        score=float(scores.mean()) if batches else limits.estimate if limits else None,
        score_standard_error=standard_error(scores),
        score_bound=limits.bound if limits else None,
        no_work_score=float(no_work.mean()),
        start_score=float(problem.at_start(problem.mid_pci[problem.cells.state]) @ problem.weight),
        no_work_score_by_year=tuple(no_work.tolist()),
        rule_needs_budget_times=None if times == np.inf else times,
        rule_falls_short_at_times=RICHER[-1] if times == np.inf else None,
        last_tenth_buys=last_tenth,
        budget_is_ample=_is_ample(problem, limits) if limits else None,
    )
    return replace(condition, summary=tuple(_summary(prepared, condition)))


def _is_ample(problem: Problem, limits: ScoreLimits) -> bool | None:
    """A tenth less would do as well as any amount."""
    if limits.last_tenth_buys is None:
        return None
    lost = limits.unlimited - limits.bound + limits.last_tenth_buys
    return bool(lost < AMPLE and problem.budget.amount.any())


def _no_work(problem: Problem) -> Floats:
    """`[year]`: the expected score, with committed work alone."""
    cells, start, every = problem.cells, problem.start, np.arange(len(problem.cells))
    pair = (problem.least_action(0, start.cell)[:, None], start.possible_cell)
    weight, scores = start.possible_chance * problem.weight[:, None], []
    for year in range(1, problem.years + 1):
        moved = cells.chance[pair] * weight[..., None]
        weight = np.bincount(cells.next_cell[pair].ravel(), moved.ravel(), len(cells)).astype(float)
        scores.append(weight @ problem.mid_pci[cells.state])
        pair = (problem.least_action(min(year, problem.years - 1), every), every)
    return np.array(scores)


def _budget_to_match(prepared: Prepared, batches: Sequence[Batch], scores: Floats) -> float | None:
    """Between the multiples that were tried, on the plan's own futures. Infinite beyond them."""
    richer = [batch.richer_scores for batch in batches if batch.richer_scores is not None]
    if len(scores) < FEWEST_RUNS or not richer:
        return None
    rival = next(n for n, one in enumerate(prepared.rivals) if one is prepared.yardstick)
    own = np.concatenate([batch.rivals[rival].score for batch in batches]).mean()
    reached = np.maximum.accumulate([own, *np.concatenate(richer, axis=1).mean(axis=1)])
    if (wanted := scores.mean() - 1e-9) < own + AMPLE:
        return 1.0
    if wanted > reached[-1]:
        return float(np.inf)
    enough = slice(int((reached >= wanted).argmax()) + 1)
    return round(float(np.interp(wanted, reached[enough], (1.0, *RICHER)[enough])), 2)


def _summary(prepared: Prepared, condition: PlannedCondition) -> Iterator[str]:
    problem, score, bound = prepared.problem, condition.score, condition.score_bound
    if score is None or bound is None:
        return
    scored = f"The plan scores {score:.1f}, against {condition.no_work_score:.1f} with no work."
    if not problem.has_budget:
        yield (
            "With no budget, this is the unconstrained need: major work at each critical PCI, and "
            f"the minor work that pays for itself. {scored}"
        )
        return
    yield scored
    distance = _distance(problem, bound - score)
    yield f"No plan can expect more than {bound:.1f} from this budget.{distance}"
    if prepared.score and (given_up := prepared.score.standards_cost) >= _NOTABLE:
        yield f"Putting the standards first costs about {given_up:.1f} points."
    policy = "The critical-PCI policy"
    if times := condition.rule_falls_short_at_times:
        yield f"{policy} does not reach the plan's score with {times:g} times the money."
    elif (times := condition.rule_needs_budget_times) and times > 1:
        yield f"{policy} would need about {times - 1:.0%} more money for the same score."
    elif times:
        yield f"{policy} scores as much or more with the same money{_other_aims(problem)}."
    if condition.budget_is_ample:
        yield "The budget is ample: its last tenth adds next to nothing."
    elif (points := condition.last_tenth_buys or 0.0) >= AMPLE:
        yield f"The last tenth of the budget buys about {points:.1f} points."
    elif problem.budget.amount.any():
        yield "A little more money would add nothing: the work that is left costs far more."


def _distance(problem: Problem, points: float) -> str:
    if points < -AMPLE:
        return " The plan's own figure is an estimate, and passes that only by luck."
    alone = ", and apart from the rest of its branch" * bool(problem.grouped.any())
    lumpy = f" That limit supposes that any job can be done in part{alone}"
    return f"{lumpy}, so real plans fall short of it." * (points >= _LUMPY)


def _other_aims(problem: Problem) -> str:
    aims = [
        *["the standards"] * bool(problem.has_standard.any()),
        *["the years after its end"] * problem.scenario.horizon_value,
    ]
    return f", but the plan also weighs {' and '.join(aims)}" * bool(aims)
