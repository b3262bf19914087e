"""The log of monthly drive-by inspections. No plan depends on it, so it raises no revision."""

from datetime import date

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from keelplan.service.airports.schemas import DriveByEdit, DriveByIn
from keelplan.service.airports.service import claim, get_owned
from keelplan.service.airports.tables import AirportRow, DriveByRow
from keelplan.service.store.base import assign
from keelplan.service.store.listing import EVERYTHING, Column, Listing, Window, list_rows

_SORTS: dict[str, Column] = {"date": DriveByRow.date, "inspector": func.lower(DriveByRow.inspector)}


def list_drive_bys(
    session: Session, airport: AirportRow, window: Window = EVERYTHING, *, since: date | None = None
) -> Listing[DriveByRow]:
    """Latest first."""
    query = select(DriveByRow).where(DriveByRow.airport_id == airport.id)
    if since:
        query = query.where(DriveByRow.date >= since)
    query = query.order_by(DriveByRow.date.desc(), DriveByRow.id.desc())
    return list_rows(session, query, window, _SORTS)


def get_drive_by(session: Session, airport: AirportRow, drive_by_id: int) -> DriveByRow:
    return get_owned(session, DriveByRow, airport, drive_by_id, "drive-by")


def add_drive_by(session: Session, airport: AirportRow, body: DriveByIn) -> DriveByRow:
    drive_by = DriveByRow(airport_id=airport.id, **body.values(whole=True))
    session.add(drive_by)
    session.flush()
    return drive_by


def edit_drive_by(
    session: Session,
    airport: AirportRow,
    drive_by: DriveByRow,
    body: DriveByEdit,
    version: int | None = None,
    *,
    whole: bool = False,
) -> None:
    claim(session, airport, drive_by, body.version if version is None else version)
    assign(drive_by, body.values(whole=whole))
    session.flush()


def delete_drive_by(
    session: Session, airport: AirportRow, drive_by: DriveByRow, version: int | None = None
) -> None:
    claim(session, airport, drive_by, version)
    session.delete(drive_by)
    session.flush()
