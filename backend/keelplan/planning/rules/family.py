"""The family of simple rules, and each rule in words."""

from itertools import product

from keelplan.planning.problem.problem import Problem
from keelplan.planning.rules.rule import Rule, Upkeep, critical_state

WORST_FIRST = Rule()
CRITICAL_PCI = Rule("strongest", upkeep_first=True, by_use=True)

_TRIGGERS = (0.0, 0.5, 1.0)
_FINER_TRIGGERS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0)
_EARLY_RENEWALS = (0.1, 0.03)
_FINER_EARLY_RENEWALS = (0.3, 0.2, 0.1, 0.05, 0.03, 0.01)
_UPKEEP = {
    "none": "No minor work.",
    "strongest": "Give the rest the most effective minor work every year.",
    "cheapest": "Give the rest the cheapest effective minor work every year.",
    "paying": "Give the rest minor work when it costs less than the renewal that it averts.",
}


def family(problem: Problem, *, fine: bool) -> list[Rule]:
    """The rules worth trying. The `fine` family is for plans that have time to tune."""
    minor_work = not problem.renews[1:].all()
    upkeeps: tuple[Upkeep, ...] = ("strongest", "paying", "cheapest", "none")
    upkeeps = upkeeps if minor_work else ("none",)
    triggers = _FINER_TRIGGERS if fine else _TRIGGERS
    renewals = [(0, trigger, 1.0) for trigger in triggers]
    renewals += [(0, 0.0, p) for p in (_FINER_EARLY_RENEWALS if fine else _EARLY_RENEWALS)]
    if (critical_state(problem) < problem.state_count - 1).any():
        renewals.append((1, 0.0, 1.0))
    orders = (True, False) if problem.has_budget and fine else (problem.has_budget,)
    rules = (
        Rule(upkeep, *renewal, upkeep_first=first and upkeep != "none")
        for upkeep, renewal, first in product(upkeeps, renewals, orders)
    )
    return list(dict.fromkeys(rules))


def describe(problem: Problem, rule: Rule) -> str:
    critical = set(critical_state(problem).tolist())
    worn = "below its branch's standard"
    if rule.states_past_critical:
        worn = "two or more states below its branch's standard"
    if len(critical) == 1:
        state = min(critical.pop() + rule.states_past_critical, problem.state_count - 1)
        worn = f"below PCI {problem.scenario.min_pci[state - 1]}"
    renew = f"Renew each facility {worn}"
    if rule.trigger == 1:
        renew += " once its branch is below standard"
    elif rule.trigger:
        renew += f" once its branch's worn area passes {rule.trigger:.0%} of what is allowed"
    if rule.renew_at_chance < 1:
        renew += f", or with over a {rule.renew_at_chance:.0%} chance of falling there in the year"
    if problem.grouped.any():
        renew += ", with the rest of that surface on its branch"
    return " ".join([f"{renew}.", _UPKEEP[rule.upkeep], *_funding(problem, rule)])


def _funding(problem: Problem, rule: Rule) -> list[str]:
    if not problem.has_budget:
        return []
    order = "by branch use and then worst first" if rule.by_use else "worst first"
    if rule.upkeep == "none":
        return [f"Fund {order}."]
    return [f"Fund {'minor' if rule.upkeep_first else 'major'} work before the other, {order}."]
