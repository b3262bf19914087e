"""Reading the change log."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.service.airports.tables import AirportRow
from keelplan.service.store.change_log import ChangeRow
from keelplan.service.store.columns import MAX_ID
from keelplan.service.store.listing import Listing, Window, list_rows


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


def list_changes(
    session: Session, airport: AirportRow | None, where: ChangeFilter, window: Window
) -> Listing[Change]:
    """Latest first. With no airport, those of the whole installation, accounts included."""
    query = select(ChangeRow.__table__, AirportRow.code.label("airport"))
    query = query.outerjoin(AirportRow, AirportRow.id == ChangeRow.airport_id)
    if airport:
        query = query.where(ChangeRow.airport_id == airport.id)
    for name in ("kind", "record_id", "actor"):
        if wanted := getattr(where, name):
            query = query.where(getattr(ChangeRow, name) == wanted)
    if where.search:
        query = query.where(ChangeRow.label.icontains(where.search, autoescape=True))
    rows = list_rows(session, query.order_by(ChangeRow.id.desc()), window, {"id": ChangeRow.id})
    return Listing([Change.model_validate(row) for row in rows.items], rows.total, window)


def list_kinds(session: Session, airport: AirportRow | None) -> list[str]:
    query = select(ChangeRow.kind).distinct().order_by(ChangeRow.kind)
    return list(session.scalars(query.filter_by(airport_id=airport.id) if airport else query))
