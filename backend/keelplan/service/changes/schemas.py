"""The change log in requests and responses."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from keelplan.service.store.columns import MAX_ID


@dataclass(frozen=True, slots=True)
class ChangeFilter:
    kind: str | None = None
    record_id: Annotated[int, Field(ge=1, le=MAX_ID)] | None = None
    actor: str | None = None
    search: str | None = None
    """Part of a label, such as a facility's id."""


class Change(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: int
    at: datetime
    actor: str
    airport: str | None
    """Its code. Null for accounts, and once the airport is deleted."""
    verb: str
    kind: str
    record_id: int | None
    label: str
    before: dict[str, Any] | None
    after: dict[str, Any] | None
