"""Writing the change log, which happens by itself for every table that is `Logged`."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime
from typing import Any, ClassVar

from sqlalchemy import Index, event, insert, inspect
from sqlalchemy.orm import Mapped, Session, mapped_column

from keelplan.network.dates import PartialDate
from keelplan.service.store.base import Base
from keelplan.service.store.columns import now


class ChangeRow(Base):
    """It has no foreign keys, so that it outlives what it speaks of."""

    __tablename__ = "changes"
    __table_args__ = (Index(None, "airport_id", "id"), Index(None, "kind", "record_id"))

    id: Mapped[int] = mapped_column(primary_key=True)
    at: Mapped[datetime] = mapped_column(default=now)
    actor: Mapped[str]
    airport_id: Mapped[int | None]
    verb: Mapped[str]
    kind: Mapped[str]
    record_id: Mapped[int | None]
    label: Mapped[str]
    before: Mapped[dict[str, Any] | None]
    after: Mapped[dict[str, Any] | None]


_INSERT = insert(ChangeRow)
_BOOKKEEPING = frozenset(
    {"id", "airport_id", "facility_key", "version", "created_at", "updated_at"}
)


class Logged:
    """A table with an integer `id` whose changes through the ORM go into the change log."""

    log_kind: ClassVar[str]
    log_ignores: ClassVar[frozenset[str]] = frozenset()
    """Columns that the system keeps up, or that hold secrets."""

    @property
    def log_label(self) -> str:
        """What a person would call this row."""
        raise NotImplementedError

    @property
    def log_airport_id(self) -> int | None:
        return getattr(self, "airport_id", None)


def log_change(
    session: Session,
    verb: str,
    kind: str,
    label: str,
    *,
    airport_id: int | None = None,
    record_id: int | None = None,
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
) -> None:
    """Log a change that no `Logged` row shows, such as a whole import."""
    entry = {
        "actor": session.info["actor"],
        "airport_id": airport_id,
        "verb": verb,
        "kind": kind,
        "record_id": record_id,
        "label": label,
        "before": _plain(before),
        "after": _plain(after),
    }
    session.connection().execute(_INSERT, entry)


@event.listens_for(Session, "after_flush")
def _log_flushed_rows(session: Session, _context: object) -> None:
    for row in session.new:
        if isinstance(row, Logged):
            _log_row(session, "created", row, after=_values(row))
    for row in session.dirty:
        if isinstance(row, Logged) and (edits := list(_edits(row))):
            before = {name: old for name, old, _ in edits}
            after = {name: new for name, _, new in edits}
            _log_row(session, "changed", row, before=before, after=after)
    for row in session.deleted:
        if isinstance(row, Logged):
            _log_row(session, "deleted", row, before=_values(row))


def _log_row(session: Session, verb: str, row: Logged, **values: Mapping[str, Any]) -> None:
    log_change(
        session,
        verb,
        row.log_kind,
        row.log_label,
        airport_id=row.log_airport_id,
        record_id=vars(row).get("id"),
        **values,
    )


def _logged_columns(row: Logged) -> list[str]:
    names = inspect(type(row), raiseerr=True).column_attrs.keys()
    return [name for name in names if name not in _BOOKKEEPING | row.log_ignores]


def _values(row: Logged) -> dict[str, Any]:
    loaded = vars(row)
    return {name: loaded[name] for name in _logged_columns(row) if loaded.get(name) is not None}


def _edits(row: Logged) -> Iterator[tuple[str, Any, Any]]:
    attributes = inspect(row, raiseerr=True).attrs
    for name in _logged_columns(row):
        history = attributes[name].history
        if history.has_changes():
            yield name, next(iter(history.deleted), None), next(iter(history.added), None)
    if "facility" in attributes and (moved := attributes["facility"].history).deleted:
        yield "facility_id", moved.deleted[0].facility_id, moved.added[0].facility_id


def _plain(values: Mapping[str, Any] | None) -> dict[str, Any] | None:
    if values is None:
        return None
    return {
        name: str(value) if isinstance(value, date | PartialDate) else value
        for name, value in values.items()
    }
