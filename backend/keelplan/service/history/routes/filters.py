"""The query parameters that narrow a list of records."""

from typing import Annotated

from fastapi import Depends

from keelplan.network.dates import PartialDate
from keelplan.service.airports.fields import DateText
from keelplan.service.history.service import HistoryFilter


async def _history_filter(
    facility_id: str | None = None,
    branch: str | None = None,
    since: DateText | None = None,
    until: DateText | None = None,
) -> HistoryFilter:
    first, last = (PartialDate.parse(text) if text else None for text in (since, until))
    return HistoryFilter(facility_id, branch, first, last)


HistoryQuery = Annotated[HistoryFilter, Depends(_history_filter)]
