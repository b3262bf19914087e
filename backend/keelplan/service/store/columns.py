"""Column types that behave alike on SQLite and PostgreSQL."""

import json
import re
from datetime import UTC, datetime
from functools import lru_cache, partial
from typing import Any

from pydantic_core import from_json
from sqlalchemy import DateTime, Dialect, Text, TypeDecorator

from keelplan.network.dates import PartialDate

MAX_ID = 2**31 - 1
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def now() -> datetime:
    return datetime.now(UTC)


def in_utc(moment: datetime) -> datetime:
    """SQLite gives a moment back without its zone."""
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


write_json = partial(json.dumps, allow_nan=False, separators=(",", ":"))


def read_json(text: str | bytes) -> Any:
    """Pydantic's parser is the quicker, but refuses half a surrogate pair and deep nesting."""
    try:
        return from_json(text)
    except ValueError:
        return json.loads(text)


class StorableText(TypeDecorator[str]):
    """Text that PostgreSQL can hold, on SQLite too, so that any installation can move there."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return UNSTORABLE.sub("\ufffd", value) if isinstance(value, str) else value


class UtcDateTime(TypeDecorator[datetime]):
    """A moment, which always comes back in UTC. SQLite by itself would drop the zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is not None and value.tzinfo is None:
            raise ValueError("a stored moment needs a time zone")
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and in_utc(value)


class PartialDateText(TypeDecorator[PartialDate]):
    """`2001`, `2001-11` or `2001-11-05`: text that keeps its precision and sorts by time."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: PartialDate | str | None, dialect: Dialect) -> str | None:
        return None if value is None else str(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> PartialDate | None:
        return None if value is None else _parsed_date(value)


_parsed_date = lru_cache(maxsize=20_000)(PartialDate.parse)
"""Thousands of records share the date of one survey."""
