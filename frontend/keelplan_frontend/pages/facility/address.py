"""How a request names a facility, and one of its records."""

from typing import Annotated

from fastapi import Query

from keelplan.service.store.columns import MAX_ID

FacilityId = Annotated[str, Query(alias="id", pattern="^[^\\x00]+$")]
RecordId = Annotated[int | None, Query(alias="record", ge=1, le=MAX_ID)]
