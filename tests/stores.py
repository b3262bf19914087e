"""Helpers for tests of the store."""

from contextlib import contextmanager

import pytest
from sqlalchemy import event, select

from keelplan.service.store.base import all_tables

both_databases = pytest.mark.parametrize("database", ["sqlite", "postgresql"])
_routes_by_count = {}


def with_warm_routes(app):
    """Share routes between the tests' apps: FastAPI takes half a second to prepare them."""
    app.router.routes[:] = _routes_by_count.setdefault(len(app.routes), list(app.routes))
    return app


def stored_rows(store):
    """Every row of every table that a backup holds, as the code's own types read it."""
    tables = [table for table in all_tables().sorted_tables if not table.info.get("transient")]
    with store.snapshot() as session:
        return {
            table.name: [
                tuple(row) for row in session.execute(select(table).order_by(*table.primary_key))
            ]
            for table in tables
        }


@contextmanager
def counted_queries(store):
    """A list of the statements that the block runs."""
    statements = []

    def record(_connection, _cursor, statement, *_):
        statements.append(statement)

    engines = {store.engine, store.reader}
    for engine in engines:
        event.listen(engine, "before_cursor_execute", record)
    try:
        yield statements
    finally:
        for engine in engines:
            event.remove(engine, "before_cursor_execute", record)
