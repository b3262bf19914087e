"""A plan beside usual practice (the paper's Table 5), with each verdict in the airport's money."""

from dataclasses import dataclass

from keelplan.planning.result import Comparison, Difference, Outcome, Plan, Verdict
from keelplan_frontend.design.formats import Units

THIS_PLAN = "This plan"
_VERDICTS: dict[Verdict, str] = {
    "plan_saves": "The plan saves {amount}, and its condition is no worse.",
    "plan_better_condition": "The plan gives better condition, at no clear difference in cost.",
    "plan_buys_condition": "The plan costs {amount} more, and buys better condition.",
    "rival_better_condition": "This costs {amount} {side} than the plan. {trade}",
    "rival_cheaper": "This costs {amount} less than the plan, and its condition is no worse.",
    "no_clear_difference": "These futures show no clear difference from the plan.",
    "too_few_runs": "Too few futures were simulated to tell.",
}


@dataclass(frozen=True, slots=True)
class PolicyRow:
    title: str
    description: str
    outcome: Outcome
    verdict: str = ""
    noteworthy: bool = False
    """For a summary: the usual way of working, and any that beats the plan."""
    does_nothing: bool = False


@dataclass(frozen=True, slots=True)
class CheaperRule:
    description: str
    saving: str
    limit_percent: int | None
    """A limit on risk to plan to, no looser than the rule or the plan. None if none would help."""


def policy_rows(plan: Plan, units: Units) -> list[PolicyRow]:
    """The plan first. Empty if nothing was simulated beside it."""
    if plan.outcome is None or not plan.comparisons:
        return []
    rivals = (
        PolicyRow(
            one.title,
            one.description,
            one.outcome,
            verdict_text(one, units),
            one.verdict == "rival_cheaper" or one.policy == "critical_pci",
            one.policy == "do_nothing",
        )
        for one in plan.comparisons
    )
    return [PolicyRow(THIS_PLAN, "", plan.outcome), *rivals]


def cheaper_rule(plan: Plan, units: Units) -> CheaperRule | None:
    """The cheapest way of working that beat the plan, if any did."""
    rivals = [one for one in plan.comparisons if one.verdict == "rival_cheaper"]
    if not rivals:
        return None
    best = min(rivals, key=lambda one: one.cost_difference.mean)
    outcomes = filter(None, (best.outcome, plan.outcome))
    risk = round(100 * min(one.worst_breach_chance for one in outcomes))
    limit = None if plan.risk or risk >= 100 else max(risk, 1)
    return CheaperRule(best.description, amount_text(best.cost_difference, units), limit)


def verdict_text(comparison: Comparison, units: Units) -> str:
    cost = comparison.cost_difference
    side = "more" if cost.mean >= 0 else "less"
    amount = amount_text(cost, units)
    return _VERDICTS[comparison.verdict].format(amount=amount, side=side, trade=_trade(comparison))


def amount_text(difference: Difference, units: Units) -> str:
    """Its size, with half the width of its 95% interval."""
    size = units.short_money(abs(difference.mean))
    if difference.high is None or difference.high - difference.mean < 0.5:
        return size
    return f"{size} (give or take {units.short_money(difference.high - difference.mean)})"


def _trade(comparison: Comparison) -> str:
    """Where a rival's condition is better on some measure: which, and what is worse."""
    breaches, state = comparison.breach_rate_difference, comparison.mean_state_difference
    if breaches.mean < 0:
        worse = ", though its average condition is worse" if (state.low or 0) > 0 else ""
        return f"It is below standard less often{worse}."
    better = "average condition" if (state.high or 0) < 0 else "condition at the end"
    worse = ", but it is below standard more often" if (breaches.low or 0) > 0 else ""
    return f"Its {better} is better{worse}."
