"""Imports, the files that wait in them, and the mappings kept for next time."""

import json
import zlib
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import ForeignKey, Index, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from keelplan.service.airports.tables import OfAirport
from keelplan.service.store.base import Base
from keelplan.service.store.columns import now

ImportStatus = Literal["preview", "committed", "undone"]


class ImportRow(Base, OfAirport):
    __tablename__ = "imports"
    __table_args__ = (Index(None, "airport_id", "id"),)

    status: Mapped[ImportStatus] = mapped_column(Text, default="preview")
    file_names: Mapped[list[Any]]
    is_large: Mapped[bool] = mapped_column(default=False)
    """Then it is read by a job, not in the request."""
    mapping: Mapped[dict[str, Any]]
    report: Mapped[dict[str, Any] | None]
    """An `ImportReport`. None until the files have been read."""
    job_id: Mapped[int | None]
    """The last job that read or stored it."""
    bad_rows: Mapped[bytes | None] = mapped_column(deferred=True)
    journal: Mapped[bytes | None] = mapped_column(deferred=True)
    """What the commit changed, for undoing it."""
    created_by: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    committed_at: Mapped[datetime | None]
    undone_at: Mapped[datetime | None]


class ImportFileRow(Base):
    """An uploaded file, compressed. It goes when its import is committed or discarded."""

    __tablename__ = "import_files"

    id: Mapped[int] = mapped_column(primary_key=True)
    import_id: Mapped[int] = mapped_column(ForeignKey("imports.id", ondelete="CASCADE"), index=True)
    name: Mapped[str]
    content: Mapped[bytes]


class SavedMappingRow(Base, OfAirport):
    __tablename__ = "saved_mappings"
    __table_args__ = (UniqueConstraint("airport_id", "layout"),)

    layout: Mapped[str]
    """A digest of the headers of each table that it was made for, separated by spaces."""
    file_names: Mapped[list[Any]]
    mapping: Mapped[dict[str, Any]]
    updated_at: Mapped[datetime] = mapped_column(default=now)


class WorkCodeRow(Base):
    """It belongs to the installation, but goes with the import that it was learned from."""

    __tablename__ = "work_codes"

    id: Mapped[int] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(unique=True)
    """The code, without letter case or spacing."""
    code: Mapped[str]
    treatment: Mapped[str]
    major: Mapped[bool | None]
    described_as: Mapped[str | None]
    chosen: Mapped[bool]
    """By a person; otherwise a proposal was let stand."""
    import_id: Mapped[int | None] = mapped_column(
        ForeignKey("imports.id", ondelete="CASCADE"), index=True
    )
    """None if an administrator set it."""
    updated_by: Mapped[str]
    updated_at: Mapped[datetime]


FORMAT_VERSION = 1


def pack(content: object) -> bytes:
    document = {"version": FORMAT_VERSION, "content": content}
    return zlib.compress(json.dumps(document, separators=(",", ":")).encode(), 1)


def unpack(data: bytes) -> Any:
    return json.loads(zlib.decompress(data))["content"]
