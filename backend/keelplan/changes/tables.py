"""The change log's entries."""

from datetime import datetime
from typing import Any

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from keelplan.store.base import Base
from keelplan.store.columns import now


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
