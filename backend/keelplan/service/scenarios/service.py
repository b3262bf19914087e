"""Keeping an airport's scenarios and models. Each function takes the table, or a row of it."""

from itertools import count
from typing import Any, TypeVar

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from keelplan.service.airports.service import claim, lock_airport
from keelplan.service.airports.tables import AirportRow
from keelplan.service.refusals import Conflict, NotFound
from keelplan.service.scenarios.tables import ModelRow, NamedDocument
from keelplan.service.store.columns import MAX_ID, now
from keelplan.service.store.listing import EVERYTHING, Listing, Window, list_rows

Row = TypeVar("Row", bound=NamedDocument)
DEFAULT_NAME = "default"


def list_documents(
    session: Session, table: type[Row], airport: AirportRow, window: Window = EVERYTHING
) -> Listing[Row]:
    query = select(table).where(table.airport_id == airport.id).order_by(table.id)
    sorts = {"id": table.id, "name": func.lower(table.name), "updated_at": table.updated_at}
    return list_rows(session, query, window, sorts)


def find_default(session: Session, table: type[Row], airport: AirportRow) -> Row | None:
    return session.scalar(select(table).where(table.airport_id == airport.id, table.is_default))


def find_named(session: Session, table: type[Row], airport: AirportRow, name: str) -> Row | None:
    return session.scalar(select(table).where(table.airport_id == airport.id, table.name == name))


def get_document(session: Session, table: type[Row], airport: AirportRow, key: int | str) -> Row:
    """By id or by name. Digits are tried as an id first."""
    text = str(key)
    row = None
    if text.isascii() and text.isdigit() and len(text) <= 10 and int(text) <= MAX_ID:
        query = select(table).where(table.airport_id == airport.id, table.id == int(text))
        row = session.scalar(query)
    if row := row or find_named(session, table, airport, text):
        return row
    kind = table.log_kind
    raise NotFound.single(f"unknown_{kind}", f"{airport.code} has no {kind} {key!r}.", column=kind)


def add_document(
    session: Session, airport: AirportRow, row: Row, *, default: bool | None = None
) -> Row:
    """Store a new row, whose document is already checked. An airport's first is its default."""
    lock_airport(session, airport)
    table = type(row)
    _require_free_name(session, table, airport, row.name)
    previous = find_default(session, table, airport)
    row.airport_id = airport.id
    row.is_default = previous is None if default is None else default
    if previous and row.is_default:
        previous.is_default = False
    session.add(row)
    session.flush()
    return row


def edit_document(
    session: Session,
    airport: AirportRow,
    row: NamedDocument,
    *,
    name: str | None = None,
    document: dict[str, Any] | None = None,
    default: bool | None = None,
    version: int | None = None,
) -> None:
    """Change what is given. `version` is the one that the editor saw."""
    claim(session, airport, row, version)
    previous = find_default(session, type(row), airport)
    if name is not None and name != row.name:
        _require_free_name(session, type(row), airport, name)
        row.name = name
    if document is not None and document != row.document:
        row.document, row.updated_at = document, now()
        if isinstance(row, ModelRow):
            row.fitted_revision = None  # It is now the user's, and no refit may displace it.
    if default and previous:
        previous.is_default = False
    if default is not None:
        row.is_default = default
    session.flush()


def delete_document(
    session: Session, airport: AirportRow, row: NamedDocument, version: int | None = None
) -> None:
    claim(session, airport, row, version)
    session.delete(row)
    session.flush()


def free_name(session: Session, table: type[Row], airport: AirportRow, wanted: str) -> str:
    """`wanted`, or `wanted (2)` and so on if that is taken."""
    lock_airport(session, airport)
    taken = set(session.scalars(select(table.name).where(table.airport_id == airport.id)))
    names = (wanted if number == 1 else f"{wanted} ({number})" for number in count(1))
    return next(name for name in names if name not in taken)


def _require_free_name(session: Session, table: type[Row], airport: AirportRow, name: str) -> None:
    if find_named(session, table, airport, name):
        kind = table.log_kind
        message = f"{airport.code} already has a {kind} called {name!r}. Choose another name."
        raise Conflict.single(f"duplicate_{kind}", message, column="name")
