"""What an engineer should look at first."""

from dataclasses import dataclass
from datetime import date
from heapq import nlargest, nsmallest

from keelplan.condition.airport import AirportCondition
from keelplan.condition.facilities import FacilityCondition
from keelplan.condition.groups import use_rank

FAST_FALL_PER_YEAR = 5.0


@dataclass(frozen=True, slots=True)
class BranchDue:
    branch: str
    facilities: int
    """How many of its facilities are due on that day, or are overdue."""
    due: date | None
    """None if some have never been inspected."""


def lowest_rated(condition: AirportCondition, most: int) -> list[FacilityCondition]:
    """Of those that have left the best state. Ties go to the more important, then the larger."""
    worn = (one for one in condition.facilities if one.pci is not None and one.state != 1)
    return nsmallest(
        most, worn, key=lambda one: (one.pci, use_rank(one.facility.use), -one.facility.area_m2)
    )


def falling_fastest(condition: AirportCondition, most: int) -> list[FacilityCondition]:
    fast = (one for one in condition.facilities if (one.fall_per_year or 0) >= FAST_FALL_PER_YEAR)
    return nlargest(most, fast, key=lambda one: one.fall_per_year or 0)


def inspections_by_branch(condition: AirportCondition, today: date) -> list[BranchDue]:
    """Each branch's next inspection, the most overdue first."""
    found = []
    for branch in condition.branches:
        by = max(branch.inspection_due or today, today)
        count = sum(one.is_due(by) for one in branch.members)
        found.append(BranchDue(branch.name, count, branch.inspection_due))
    return sorted(found, key=lambda one: one.due or date.min)
