"""A plan beside usual practice (the paper's Table 5), with each verdict in the airport's money."""

from dataclasses import dataclass

from keelplan.planning.policies.result import Comparison, Difference, Outcome, Verdict
from keelplan.planning.result import Plan
from keelplan_frontend.design.formats import Units

THIS_PLAN = "This plan"
_VERDICTS: dict[Verdict, str] = {
    "plan_saves": "The plan saves {amount}, and its condition is no worse.",
    "plan_better_condition": "The plan gives better condition, at no clear difference in cost.",
    "plan_buys_condition": "The plan costs {amount} more, and buys better condition.",
    "rival_better_condition": "This gives better condition on at least one measure, so no saving "
    "is claimed. It costs {amount} {side} than the plan.",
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
        )
        for one in plan.comparisons
    )
    return [PolicyRow(THIS_PLAN, "", plan.outcome), *rivals]


def verdict_text(comparison: Comparison, units: Units) -> str:
    cost = comparison.cost_difference
    side = "more" if cost.mean >= 0 else "less"
    return _VERDICTS[comparison.verdict].format(amount=amount_text(cost, units), side=side)


def amount_text(difference: Difference, units: Units) -> str:
    """Its size, with half the width of its 95% interval."""
    size = units.short_money(abs(difference.mean))
    if difference.high is None or difference.high - difference.mean < 0.5:
        return size
    return f"{size} (give or take {units.short_money(difference.high - difference.mean)})"
