"""Alembic's entry point, for Keelplan itself and for the `alembic` command in a checkout."""

from typing import Any, Literal

from alembic import context
from sqlalchemy import Connection, TypeDecorator

from keelplan.service.settings import Settings
from keelplan.service.store.base import all_tables
from keelplan.service.store.database import Store
from keelplan.service.store.migrate import schema_transaction


def render_plain_type(kind: str, item: Any, _context: Any) -> str | Literal[False]:
    """A revision must keep working as the code changes, so it names none of our types."""
    return f"sa.{item.impl!r}" if kind == "type" and isinstance(item, TypeDecorator) else False


def run(connection: Connection) -> None:
    context.configure(
        connection=connection,
        target_metadata=all_tables(),
        render_as_batch=True,
        render_item=render_plain_type,
    )
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with schema_transaction(Store(Settings.load().database).engine) as opened:
        run(opened)
