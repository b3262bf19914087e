"""What every table is built on."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, ClassVar

from sqlalchemy import JSON, Double, MetaData, Table
from sqlalchemy.exc import InvalidRequestError
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, declared_attr, mapped_column

from keelplan.network.dates import PartialDate
from keelplan.service.domains import domain_modules
from keelplan.service.refusals import NotFound, Outdated
from keelplan.service.store.columns import PartialDateText, StorableText, UtcDateTime

TRANSIENT = {"info": {"transient": True}}
"""Table arguments that leave a table out of backups."""


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    # JSON rather than JSONB, which reorders keys: the order of a scenario's actions matters.
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: StorableText,
        float: Double,
        datetime: UtcDateTime,
        PartialDate: PartialDateText,
        dict[str, Any]: JSON(none_as_null=True),
        list[Any]: JSON(none_as_null=True),
    }

    @classmethod
    def __table_cls__(cls, *args: Any, **options: Any) -> Table:
        """SQLite would give a deleted row's id to the next row, and old links would follow it."""
        return Table(*args, sqlite_autoincrement=True, **options)


class Versioned:
    """A row that counts its edits, so that two of them cannot overwrite each other."""

    version: Mapped[int] = mapped_column(server_default="1", sort_order=1)

    @declared_attr.directive
    def __mapper_args__(cls) -> dict[str, Any]:
        return {"version_id_col": cls.version}

    def reload(self, session: Session, seen: int | None) -> None:
        """Once a lock is held: read the row again, and hold it to the version seen, if any."""
        try:
            session.refresh(self)
        except InvalidRequestError:
            raise NotFound.single("deleted", "Someone else has just deleted this record.") from None
        if seen is not None and seen != self.version:
            raise edit_conflict()


def edit_conflict() -> Outdated:
    return Outdated.single(
        "edit_conflict",
        "Someone else changed this record after you opened it. "
        "Load it again to see their change, then repeat yours.",
    )


def assign(row: object, values: Mapping[str, Any]) -> bool:
    """Set a row's columns, and say whether any of them changed."""
    changes = {name: value for name, value in values.items() if getattr(row, name) != value}
    for name, value in changes.items():
        setattr(row, name, value)
    return bool(changes)


def all_tables() -> MetaData:
    """The tables of every domain."""
    domain_modules("tables")
    return Base.metadata
