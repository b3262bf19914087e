"""Each facility as it was last rated.

Dates here stay ISO text, which sorts by time at any precision: a hub has too many to parse.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from keelplan.network.dates import PartialDate
from keelplan.network.records import Facility
from keelplan.network.states import state_of

RENEWED_PCI = 100.0
YEARS_BETWEEN_INSPECTIONS = 1
YEARS_BETWEEN_PCI_SURVEYS = 3

Rating = tuple[str, float]
"""A date and a PCI."""


@dataclass(frozen=True, slots=True, eq=False)
class FacilityCondition:
    facility: Facility
    ratings: Sequence[Rating]
    """Oldest first. Major work after the first rating counts as a rating of 100, as in PAVER."""
    pci: float | None
    state: int | None
    inspected: str | None
    surveyed: str | None
    """The last inspection that gave a PCI."""
    renewed: str | None
    """Major work since the last survey, which is why the PCI is 100."""
    fall_per_year: float | None
    """PCI points lost each year between the last two ratings, if they are half a year apart."""
    built: str | None
    """Its construction or its last major work, whichever is later."""
    inspection_due: date | None
    """None if it has never been inspected, and so is due now."""

    def is_due(self, by: date) -> bool:
        return self.inspection_due is None or self.inspection_due <= by


def facility_condition(
    facility: Facility,
    inspections: Iterable[tuple[str, float | None]],
    major_work: Iterable[str],
    min_pci: Sequence[int],
) -> FacilityCondition:
    by_date = dict(inspections)
    surveys = sorted((day, pci) for day, pci in by_date.items() if pci is not None)
    renewals = [*major_work, *([str(facility.constructed)] if facility.constructed else [])]
    later = [day for day in renewals if surveys and day > surveys[0][0]]
    ratings = tuple(sorted((dict.fromkeys(later, RENEWED_PCI) | dict(surveys)).items()))
    rated, pci = ratings[-1] if ratings else (None, None)
    inspected, surveyed = max(by_date, default=None), surveys[-1][0] if surveys else None
    given = facility.state and min(facility.state, len(min_pci) + 1)
    state = given or (None if pci is None else state_of(pci, min_pci))
    renewed = rated if rated != surveyed else None
    return FacilityCondition(
        facility,
        ratings,
        pci,
        state,
        inspected,
        surveyed,
        renewed,
        fall_per_year=_fall_per_year(*ratings[-2:]) if len(ratings) > 1 and not renewed else None,
        built=max(renewals, default=None),
        inspection_due=inspection_due(inspected, surveyed) if inspected else None,
    )


@lru_cache(maxsize=4096)
def inspection_due(inspected: str, surveyed: str | None) -> date:
    """The FAA's rule: a year after any detailed inspection, or three after a PCI survey."""
    yearly = _years_after(inspected, YEARS_BETWEEN_INSPECTIONS)
    return max(yearly, _years_after(surveyed, YEARS_BETWEEN_PCI_SURVEYS)) if surveyed else yearly


def _years_after(text: str, years: int) -> date:
    """From a vague date's first day, so that nothing is shown as due later than it is."""
    day = PartialDate.parse(text).first_day
    leap_day = (day.month, day.day) == (2, 29)
    return date(min(day.year + years, date.max.year), day.month, day.day - leap_day)


def _fall_per_year(earlier: Rating, later: Rating) -> float | None:
    years = _middle(later[0]) - _middle(earlier[0])
    return (earlier[1] - later[1]) / years if years >= 0.5 else None


@lru_cache(maxsize=4096)
def _middle(text: str) -> float:
    return PartialDate.parse(text).middle
