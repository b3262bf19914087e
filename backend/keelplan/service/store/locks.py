"""Making transactions take turns."""

import zlib

from sqlalchemy import Connection, func, select

_ADVISORY_LOCK = int.from_bytes(b"keelplan")


def lock_installation(connection: Connection) -> None:
    """Make every other transaction that calls this wait until this one ends."""
    _lock(connection, _ADVISORY_LOCK)


def lock_name(connection: Connection, name: str) -> None:
    """Like `lock_installation`, but only among those that give the same name."""
    _lock(connection, zlib.crc32(name.encode()))


def _lock(connection: Connection, key: int) -> None:
    if connection.dialect.name == "sqlite":
        begin_writing(connection)
    else:
        connection.execute(select(func.pg_advisory_xact_lock(key)))


def begin_writing(connection: Connection) -> None:
    """Take SQLite's one write lock now, rather than at the first write."""
    if not getattr(connection.connection.dbapi_connection, "in_transaction", False):
        connection.exec_driver_sql("BEGIN IMMEDIATE")
