"""Reading the change log."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.service.airports.tables import AirportRow
from keelplan.service.changes.schemas import Change, ChangeFilter
from keelplan.service.store.change_log import ChangeRow
from keelplan.service.store.listing import Listing, Window, list_rows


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
