"""The FAA's pavement maintenance programme: what it covers, and whether it is being kept up."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date

from keelplan.condition.airport import AirportCondition
from keelplan.network.dates import PartialDate

YEARS_OF_RECORDS = 5


@dataclass(frozen=True, slots=True)
class Month:
    month: PartialDate
    drive_bys: int
    is_over: bool

    @property
    def missed(self) -> bool:
        return self.is_over and not self.drive_bys


def last_twelve_months(drive_bys: Iterable[date], today: date) -> list[Month]:
    """Oldest first, ending with the present month."""
    counts = Counter((day.year, day.month) for day in drive_bys)
    present = today.year * 12 + today.month - 1
    months = [(place // 12, place % 12 + 1) for place in range(present - 11, present + 1)]
    return [Month(PartialDate(*month), counts[month], month != months[-1]) for month in months]


def records_since(today: date) -> date:
    """The first day of the month five years ago, so that five whole years are always covered."""
    return date(today.year - YEARS_OF_RECORDS, today.month, 1)


def covered(condition: AirportCondition, funded: Collection[str]) -> AirportCondition:
    """The federally funded pavement or, where none is marked, all of it."""
    own = [one for one in condition.facilities if one.facility.facility_id in funded]
    return AirportCondition(own, condition.scenario) if own else condition
