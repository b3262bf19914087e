"""A plan against its rivals: paired differences, and a verdict that claims no more than them."""

from collections.abc import Sequence

import numpy as np

from keelplan.arrays import Floats
from keelplan.planning.problem.problem import Problem
from keelplan.planning.result import Comparison, Difference, Verdict
from keelplan.planning.rules.rivals import BEST_RULE, TITLES, description_of
from keelplan.planning.simulation.batch import Batch, Tally
from keelplan.planning.simulation.policy import Strategy
from keelplan.planning.simulation.statistics import merged, outcome_of

FEWEST_RUNS = 10
"""With fewer, the spread is too little known to give an interval."""
_ROUNDING = 1e-9
_SENTENCES: dict[Verdict, str] = {
    "plan_saves": "The plan costs {cost} less, and its condition is no worse.",
    "plan_better_condition": "The plan gives better condition at no clear difference in cost.",
    "plan_buys_condition": "The plan costs {cost} more, and buys better condition.",
    "rival_better_condition": "This policy gives better condition on at least one measure, so no "
    "saving is claimed. It costs {cost} {side} than the plan.",
    "rival_cheaper": "This policy costs {cost} less than the plan, and its condition is no worse.",
    "no_clear_difference": "These runs show no clear difference from the plan.",
    "too_few_runs": f"A verdict needs at least {FEWEST_RUNS} runs.",
}


def comparisons_of(
    problem: Problem, rivals: Sequence[Strategy], batches: Sequence[Batch]
) -> tuple[Comparison, ...]:
    if not batches or not batches[0].rivals:
        return ()
    plan = merged([batch.tally for batch in batches])
    tallies = [merged(own) for own in zip(*(batch.rivals for batch in batches), strict=True)]
    shown = [(rival, n) for n, rival in enumerate(rivals) if rival.name != BEST_RULE]
    rules = range(1, len(rivals))
    best = min(rules, key=lambda number: _rank(problem, plan, tallies[number]))
    shown.append((Strategy(BEST_RULE, rivals[best].first_action, rivals[best].policy), best))
    return tuple(
        compare(problem, plan, tallies[n], r.name, TITLES[r.name], description_of(problem, r))
        for r, n in shown
    )


def _rank(problem: Problem, plan: Tally, rule: Tally) -> tuple[float, float]:
    """The cheapest that is as safe as the plan, or as its target; failing that, the safest."""
    target = problem.scenario.max_breach_chance
    if target is None:
        excess = max(float(rule.breaches.mean() - plan.breaches.mean()), 0.0)
    else:
        excess = float(np.maximum(rule.breach_count / len(rule.cost) - target, 0).sum())
    return excess, float((rule.cost + rule.end_charge).mean())


def compare(
    problem: Problem, plan: Tally, rival: Tally, policy: str, title: str, description: str
) -> Comparison:
    """Both tallies are of the same runs."""
    states = np.arange(problem.state_count)
    cost = paired(rival.cost - plan.cost)
    breaches = paired((rival.breaches - plan.breaches) / plan.breach_count.size)
    state = paired(((rival.area_share - plan.area_share) * states).sum(axis=1))
    verdict = verdict_of(cost, breaches, state, paired(rival.end_charge - plan.end_charge))
    return Comparison(
        policy=policy,
        title=title,
        description=description,
        outcome=outcome_of(problem, rival),
        cost_difference=cost,
        breach_rate_difference=breaches,
        mean_state_difference=state,
        verdict=verdict,
        saving=cost.mean if verdict == "plan_saves" else None,
        summary=_SENTENCES[verdict].format(
            cost=amount_in_words(cost), side="more" if cost.mean >= 0 else "less"
        ),
    )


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
    condition = [_sign(measure) for measure in (breaches, state, end_charge)]
    plan_better, rival_better = 1 in condition, -1 in condition
    if _sign(cost) > 0:
        barred = rival_better or breaches.mean < -_ROUNDING
        return "rival_better_condition" if barred else "plan_saves"
    if _sign(cost) < 0 and not plan_better:
        return "rival_cheaper"
    if rival_better:
        return "rival_better_condition"
    if plan_better:
        return "plan_buys_condition" if _sign(cost) else "plan_better_condition"
    return "no_clear_difference"


def amount_in_words(difference: Difference) -> str:
    """The size of a difference in money, with the half-width of its interval."""
    size = f"{abs(difference.mean):,.0f}"
    return size if difference.high is None else f"{size} ± {difference.high - difference.mean:,.0f}"


def _sign(difference: Difference) -> int:
    """0 where the interval holds zero."""
    if difference.low is None or difference.high is None:
        return 0
    return (difference.low > _ROUNDING) - (difference.high < -_ROUNDING)
