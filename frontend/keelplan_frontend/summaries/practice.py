"""A plan beside usual practice (the paper's Table 5), with each verdict in the airport's money."""

from dataclasses import dataclass

from keelplan.planning.explain.comparison import verdict_text
from keelplan.planning.result import Difference, Outcome, Plan
from keelplan_frontend.design.formats import MISSING, Units
from keelplan_frontend.summaries.score import THIS_PLAN, rivals, sought_condition


@dataclass(frozen=True, slots=True)
class PolicyRow:
    title: str
    description: str
    outcome: Outcome
    verdict: str = ""
    noteworthy: bool = False
    """For a summary: the strongest rival, and any that beats the plan. By score, each."""
    does_nothing: bool = False

    @property
    def standards(self) -> str:
        return {True: "Met", False: "Missed", None: MISSING}[self.outcome.standards_met]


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
    sought = sought_condition(plan)
    rows = (
        PolicyRow(
            one.title,
            one.description,
            one.outcome,
            verdict_text(one, amount_text(one.cost_difference, units)),
            one.verdict == "rival_cheaper" or one.policy == "best_rule" or bool(sought),
            one.policy == "do_nothing",
        )
        for one in rivals(plan)
    )
    return [PolicyRow(THIS_PLAN, "", plan.outcome), *rows]


def cheaper_rule(plan: Plan, units: Units) -> CheaperRule | None:
    """The cheapest way of working that beat the plan, if any did."""
    cheaper = [one for one in plan.comparisons if one.verdict == "rival_cheaper"]
    if not cheaper or sought_condition(plan):
        return None
    best = min(cheaper, key=lambda one: one.cost_difference.mean)
    outcomes = filter(None, (best.outcome, plan.outcome))
    risk = round(100 * min(one.worst_breach_chance for one in outcomes))
    limit = None if plan.risk or risk >= 100 else max(risk, 1)
    return CheaperRule(best.description, amount_text(best.cost_difference, units), limit)


def amount_text(difference: Difference, units: Units) -> str:
    """Its size, with half the width of its 95% interval."""
    size = units.short_money(abs(difference.mean))
    if difference.high is None or difference.high - difference.mean < 0.5:
        return size
    return f"{size} (give or take {units.short_money(difference.high - difference.mean)})"
