"""The query parameters that narrow a list of records."""

from typing import Annotated

from fastapi import Depends

from keelplan.airports.facilities import FacilityFilter
from keelplan.airports.fields import DateText
from keelplan.airports.history import HistoryFilter
from keelplan.network.dates import PartialDate


async def _facility_filter(
    branch: str | None = None,
    use: str | None = None,
    surface: str | None = None,
    location: str | None = None,
    federally_funded: bool | None = None,
    search: str | None = None,
) -> FacilityFilter:
    return FacilityFilter(branch, use, surface, location, federally_funded, search)


async def _history_filter(
    facility_id: str | None = None,
    branch: str | None = None,
    since: DateText | None = None,
    until: DateText | None = None,
) -> HistoryFilter:
    first, last = (PartialDate.parse(text) if text else None for text in (since, until))
    return HistoryFilter(facility_id, branch, first, last)


FacilityQuery = Annotated[FacilityFilter, Depends(_facility_filter)]
HistoryQuery = Annotated[HistoryFilter, Depends(_history_filter)]
