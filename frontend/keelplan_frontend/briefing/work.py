"""A plan's work: the first year's list, and the major work that is likely to follow."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from keelplan.network.actions import DO_NOTHING
from keelplan.planning.result import Plan


@dataclass(frozen=True, slots=True)
class WorkItem:
    facility_id: str
    branch: str
    area_m2: float
    state: int
    """The likeliest, at the plan's start."""
    action: str
    kind: str
    cost: float


@dataclass(frozen=True, slots=True)
class WorkTotal:
    action: str
    kind: str
    facilities: int
    area_m2: float
    cost: float
    branches: tuple[str, ...]
    """The one with the most spent on it first."""


def work_list(plan: Plan, *, everything: bool = False) -> list[WorkItem]:
    """Major work first, then by cost. With `everything`, also the facilities that get no work."""
    kinds = {action.name: action.kind for action in plan.actions}
    items = [
        WorkItem(
            work.facility_id,
            facility.branch,
            facility.area_m2,
            facility.start_state_chance.index(max(facility.start_state_chance)) + 1,
            work.action,
            kinds[work.action],
            work.cost,
        )
        for work, facility in zip(plan.first_year, plan.facilities, strict=True)
        if everything or work.action != DO_NOTHING
    ]
    return sorted(items, key=lambda item: (item.kind != "major", -item.cost))


def work_totals(items: Sequence[WorkItem]) -> list[WorkTotal]:
    by_action: dict[str, list[WorkItem]] = defaultdict(list)
    for item in items:
        by_action[item.action].append(item)
    totals = map(_total, by_action.values())
    return sorted(totals, key=lambda total: (total.kind != "major", -total.cost))


def _total(items: Sequence[WorkItem]) -> WorkTotal:
    by_branch: dict[str, float] = defaultdict(float)
    for item in items:
        by_branch[item.branch] += item.cost
    return WorkTotal(
        items[0].action,
        items[0].kind,
        len(items),
        sum(item.area_m2 for item in items),
        sum(item.cost for item in items),
        tuple(sorted(by_branch, key=lambda branch: -by_branch[branch])),
    )
