"""A plan against its rivals: paired differences, and a verdict that claims no more than them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from keelplan.arrays import Floats
from keelplan.planning.problem.problem import Problem
from keelplan.planning.result import Comparison, Difference, Verdict
from keelplan.planning.rules.rivals import BEST_RULE, TITLES, description_of
from keelplan.planning.simulation.batch import Batch, Tally
from keelplan.planning.simulation.policy import Strategy
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.simulation.statistics import (
    FEWEST_RUNS,
    NOISE,
    excess_of,
    merged,
    outcome_of,
)

_ROUNDING = 1e-9
_SENTENCES: dict[Verdict, str] = {
    "plan_saves": "The plan saves {amount}, and its condition is no worse.",
    "plan_better_condition": "The plan gives better condition, at no clear difference in cost.",
    "plan_buys_condition": "The plan costs {amount} more, and buys better condition.",
    "rival_better_condition": "This costs {amount} {side} than the plan. {trade}",
    "rival_cheaper": "This costs {amount} less than the plan, and its condition is no worse.",
    "cheaper_below_standard": "This is cheaper but below standard: it costs {amount} less, and "
    "misses standards that the plan holds.",
    "plan_trades_score": "This scores higher, but the plan does better by its other aims.",
    "no_clear_difference": "These futures show no clear difference from the plan.",
    "too_few_runs": f"A verdict needs at least {FEWEST_RUNS} simulated futures.",
}


def comparisons_of(prepared: Prepared, batches: Sequence[Batch]) -> tuple[Comparison, ...]:
    problem, rivals, noise = prepared.problem, prepared.rivals, prepared.noise
    if not batches or not batches[0].rivals:
        return ()
    plan = merged([batch.tally for batch in batches])
    tallies = [merged(own) for own in zip(*(batch.rivals for batch in batches), strict=True)]
    shown = [(rival, n) for n, rival in enumerate(rivals) if rival.name != BEST_RULE]
    rules = range(1, len(rivals))
    best = min(rules, key=lambda number: _rank(problem, plan, tallies[number]))
    shown.append((Strategy(BEST_RULE, rivals[best].first_action, rivals[best].policy), best))
    return tuple(
        compare(
            problem, plan, tallies[n], r.name, TITLES[r.name], description_of(problem, r), noise
        )
        for r, n in shown
    )


def _rank(problem: Problem, plan: Tally, rule: Tally) -> tuple[float, ...]:
    """The strongest is the cheapest that holds the standards as the plan does; else the nearest.

    Where the question is what a budget buys, it is the one that scores highest.
    """
    if problem.spends_for_score:
        return (-float(rule.score.mean()),)
    further = excess_of(problem, rule, -NOISE) - excess_of(problem, plan, -NOISE)
    area_m2 = problem.branch_area_m2
    return (
        max(float(further.sum(axis=(1, 2)) @ area_m2), 0.0),
        float((rule.cost + rule.end_charge).mean()),
    )


def compare(
    problem: Problem,
    plan: Tally,
    rival: Tally,
    policy: str,
    title: str,
    description: str,
    noise: float = NOISE,
) -> Comparison:
    """Both tallies are of the same runs."""
    states = np.arange(problem.state_count)
    cost = paired(rival.cost - plan.cost)
    breaches = paired((rival.breaches - plan.breaches) / plan.breach_count.size)
    state = paired(((rival.area_share - plan.area_share) * states).sum(axis=1))
    verdict = verdict_of(cost, breaches, state, paired(rival.end_charge - plan.end_charge))
    held = excess_of(problem, plan, -NOISE) == 0
    below_standard = bool(excess_of(problem, rival, -NOISE)[held].any())
    if below_standard and sign(cost) < 0 and verdict != "plan_buys_condition":
        # Where the plan misses too, and more often, that name would flatter it.
        outdone = not held.all() and sign(breaches) < 0
        verdict = "rival_better_condition" if outdone else "cheaper_below_standard"
    score = paired((rival.score - plan.score).mean(axis=1))
    if problem.spends_for_score:
        verdict, words = _verdict_by_score(problem, plan, rival, score)
    comparison = Comparison(
        policy=policy,
        title=title,
        description=description,
        outcome=outcome_of(problem, rival, noise),
        cost_difference=cost,
        breach_rate_difference=breaches,
        mean_state_difference=state,
        verdict=verdict,
        saving=cost.mean if verdict == "plan_saves" else None,
        summary="",
        below_standard=below_standard,
        score_difference=score,
    )
    if problem.spends_for_score:
        return replace(comparison, summary=words, by_score=True)
    return replace(comparison, summary=verdict_text(comparison, amount_in_words(cost)))


def _verdict_by_score(
    problem: Problem, plan: Tally, rival: Tally, score: Difference
) -> tuple[Verdict, str]:
    """Both spend one budget, so what they buy decides. The words hold no money."""
    if score.high is None:
        return "too_few_runs", _SENTENCES["too_few_runs"]
    points = points_in_words(score)
    area = problem.sum_by_branch(problem.weight)
    ours, theirs = (excess_of(problem, one, 0.0).sum(axis=(1, 2)) @ area for one in (plan, rival))
    nearer = theirs > ours and excess_of(problem, rival, -NOISE).any()
    if sign(score) < 0:
        return "plan_better_condition", f"The plan scores {points} higher, on the same budget."
    lasts = (
        problem.scenario.horizon_value and sign(paired(rival.score[:, -1] - plan.score[:, -1])) < 0
    )
    other = (
        "keeps closer to the standards" if nearer else "leaves better pavement at the end" * lasts
    )
    if sign(score) > 0 and other:
        return "plan_trades_score", f"This scores {points} higher, but the plan {other}."
    if sign(score) > 0:
        return "rival_better_condition", f"This scores {points} higher than the plan."
    if other:
        return "plan_better_condition", f"The scores are alike, and the plan {other}."
    return "no_clear_difference", _SENTENCES["no_clear_difference"]


def verdict_text(comparison: Comparison, amount: str) -> str:
    """`amount` is the difference in cost, as its reader is shown money."""
    if comparison.by_score:
        return comparison.summary
    side = "more" if comparison.cost_difference.mean >= 0 else "less"
    verdict = comparison.verdict
    if comparison.below_standard and verdict == "plan_buys_condition":
        verdict = "cheaper_below_standard"
    return _SENTENCES[verdict].format(amount=amount, side=side, trade=_trade(comparison))


def paired(differences: Floats) -> Difference:
    mean, freedom = float(differences.mean()), len(differences) - 1
    if len(differences) < FEWEST_RUNS:
        return Difference(mean, None, None)
    student_95 = 1.96 + 2.37 / freedom + 3.1 / freedom**2  # spares the import of SciPy
    half_width = student_95 * float(differences.std(ddof=1) / np.sqrt(len(differences)))
    return Difference(mean, mean - half_width, mean + half_width)


def verdict_of(
    cost: Difference, breaches: Difference, state: Difference, end_charge: Difference
) -> Verdict:
    """Doubt counts against the plan: fewer breaches, clear or not, bar it from a saving."""
    if cost.low is None:
        return "too_few_runs"
    condition = [sign(measure) for measure in (breaches, state, end_charge)]
    plan_better, rival_better = 1 in condition, -1 in condition
    if sign(cost) > 0:
        barred = rival_better or breaches.mean < -_ROUNDING
        return "rival_better_condition" if barred else "plan_saves"
    if sign(cost) < 0 and not plan_better:
        return "rival_cheaper"
    if rival_better:
        return "rival_better_condition"
    if plan_better:
        return "plan_buys_condition" if sign(cost) else "plan_better_condition"
    return "no_clear_difference"


def amount_in_words(difference: Difference) -> str:
    """The size of a difference in money, with the half-width of its interval."""
    size = f"{abs(difference.mean):,.0f}"
    return size if difference.high is None else f"{size} ± {difference.high - difference.mean:,.0f}"


def points_in_words(score: Difference) -> str:
    """The size of a difference in score, with the half-width of its interval."""
    places = 1 if abs(score.mean) >= 1 else 2
    error = "" if score.high is None else f" ± {score.high - score.mean:.{places}f}"
    return f"{abs(score.mean):.{places}f}{error} points"


def sign(difference: Difference) -> int:
    """0 where the interval holds zero."""
    if difference.low is None or difference.high is None:
        return 0
    return (difference.low > _ROUNDING) - (difference.high < -_ROUNDING)


def _trade(comparison: Comparison) -> str:
    """Where a rival's condition is better on some measure: which, and what is worse."""
    breaches, state = comparison.breach_rate_difference, comparison.mean_state_difference
    if breaches.mean < 0:
        worse = ", though its average condition is worse" if (state.low or 0) > 0 else ""
        missed = ", but misses some standards that the plan holds" * comparison.below_standard
        return f"It is below standard less often{missed or worse}."
    better = "average condition" if (state.high or 0) < 0 else "condition at the end"
    worse = ", but it is below standard more often" if (breaches.low or 0) > 0 else ""
    return f"Its {better} is better{worse}."
