"""Airports, and the revision that tells whether their records have changed."""

import re
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from sqlalchemy import Executable, bindparam, func, or_, select, update
from sqlalchemy.orm import Session
from sqlalchemy.orm.attributes import set_committed_value

from keelplan.notices import InputError
from keelplan.service.airports.tables import AirportRow, OfAirport
from keelplan.service.refusals import Conflict, NotFound
from keelplan.service.store.base import Versioned, assign
from keelplan.service.store.columns import now
from keelplan.service.store.listing import EVERYTHING, Listing, Window, list_rows
from keelplan.service.store.locks import lock_name

Owned = TypeVar("Owned", bound=OfAirport)

CODE_PATTERN = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,39}$"
# Built once, as they run for most requests.
_BY_CODE = (
    select(AirportRow)
    .where(func.lower(AirportRow.code) == bindparam("code"))
    .order_by(AirportRow.id)
)
_THIS = update(AirportRow).where(AirportRow.id == bindparam("key")).returning(AirportRow.revision)
_LOCK = _THIS.values(revision=AirportRow.revision)
_REVISE = _THIS.values(revision=AirportRow.revision + 1, revised_at=bindparam("moment"))


def find_airport(session: Session, code: str) -> AirportRow | None:
    """Letter case does not matter."""
    if not re.fullmatch(CODE_PATTERN, code):
        return None
    return session.scalar(_BY_CODE, {"code": code.lower()})


def get_airport(session: Session, code: str) -> AirportRow:
    if airport := find_airport(session, code):
        return airport
    raise unknown_airport(code)


def unknown_airport(code: str) -> NotFound:
    return NotFound.single("unknown_airport", f"There is no airport with the code {code!r}.")


def get_owned(
    session: Session, table: type[Owned], airport: AirportRow, row_id: int, kind: str
) -> Owned:
    """Another airport's row is refused just as one that does not exist."""
    row = session.get(table, row_id)
    if row is None or row.airport_id != airport.id:
        code = f"unknown_{kind.replace('-', '_')}"
        raise NotFound.single(code, f"{airport.code} has no {kind} {row_id}.")
    return row


def list_airports(
    session: Session,
    only: Collection[int] | None = None,
    window: Window = EVERYTHING,
    *,
    search: str | None = None,
) -> Listing[AirportRow]:
    """`only` is a caller's `airport_ids`."""
    code, name = AirportRow.code, AirportRow.name
    query = select(AirportRow).order_by(func.lower(code), AirportRow.id)
    if only is not None:
        query = query.where(AirportRow.id.in_(only))
    if search:
        query = query.where(or_(*(c.icontains(search, autoescape=True) for c in (code, name))))
    sorts = {"code": func.lower(code), "name": func.lower(name)}
    return list_rows(session, query, window, sorts)


def create_airport(
    session: Session,
    code: str,
    name: str | None = None,
    *,
    simulated: bool = False,
    area_unit: str = "m2",
    currency: str = "USD",
) -> AirportRow:
    _require_free_code(session, code)
    airport = AirportRow(
        code=code, name=name or code, simulated=simulated, area_unit=area_unit, currency=currency
    )
    session.add(airport)
    session.flush()
    return airport


def edit_airport(
    session: Session, airport: AirportRow, values: Mapping[str, Any], version: int | None = None
) -> None:
    claim(session, airport, airport, version)
    if "code" in values:
        _require_free_code(session, values["code"], airport)
    if values.get("simulated", airport.simulated) != airport.simulated:
        records_changed(session, airport)
    assign(airport, values)
    session.flush()


def delete_airport(session: Session, airport: AirportRow, version: int | None = None) -> None:
    """With all its records, scenarios, plans and schedules. Its change log stays."""
    claim(session, airport, airport, version)
    session.delete(airport)
    session.flush()


def _require_free_code(session: Session, code: str, owner: AirportRow | None = None) -> None:
    if not re.fullmatch(CODE_PATTERN, code):
        raise InputError.single(
            "bad_airport_code",
            f"{code!r} cannot be an airport's code. Use up to 40 letters, digits, dots, dashes "
            "and underscores, such as ORD.",
            column="code",
        )
    # The table's own constraint would let in two codes that differ only in letter case.
    lock_name(session.connection(), code.lower())
    if find_airport(session, code) not in (None, owner):
        message = f"There is already an airport with the code {code}."
        raise Conflict.single("duplicate_airport", message, column="code")


def records_changed(session: Session, airport: AirportRow) -> None:
    """Raise the airport's revision. Call it before writing any of the airport's records.

    It also locks the airport until the commit, so writers take turns and cannot deadlock, and
    what one has checked (that an id is free, say) still holds when it writes.
    """
    moment = now()
    _update(session, airport, _REVISE, moment=moment)
    set_committed_value(airport, "revised_at", moment)


def lock_airport(session: Session, airport: AirportRow) -> None:
    """Take the lock of `records_changed`, leaving the revision as it is."""
    _update(session, airport, _LOCK)


def claim(session: Session, airport: AirportRow, row: Versioned, version: int | None) -> None:
    """Before an edit: lock the airport, read the row again, and hold it to the version seen."""
    lock_airport(session, airport)
    row.reload(session, version)


def _update(session: Session, airport: AirportRow, statement: Executable, **values: object) -> None:
    revision = session.connection().scalar(statement, {"key": airport.id, **values})
    if revision is None:
        raise unknown_airport(airport.code)
    set_committed_value(airport, "revision", revision)


def records_version(airport: AirportRow) -> object:
    """With the moment, since a revision's number recurs after a rollback or a restore."""
    return airport.revision, airport.revised_at
