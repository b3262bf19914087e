"""Helpers for tests of the store."""

from contextlib import contextmanager

import pytest
from sqlalchemy import event

both_databases = pytest.mark.parametrize("database", ["sqlite", "postgresql"])


@contextmanager
def counted_queries(store):
    """A list of the statements that the block runs."""
    statements = []

    def record(_connection, _cursor, statement, *_):
        statements.append(statement)

    event.listen(store.engine, "before_cursor_execute", record)
    try:
        yield statements
    finally:
        event.remove(store.engine, "before_cursor_execute", record)
