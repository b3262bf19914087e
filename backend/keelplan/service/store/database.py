"""Connections and transactions."""

import math
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import InvalidatePoolError
from sqlalchemy.orm import Session, SessionTransaction, sessionmaker
from sqlalchemy.pool import ConnectionPoolEntry

from keelplan.service.settings import Settings
from keelplan.service.store.base import all_tables
from keelplan.service.store.columns import read_json, write_json
from keelplan.service.store.locks import begin_writing

_SQLITE_POOL = {"pool_size": 20, "max_overflow": 10}
_POSTGRESQL_POOL = {"pool_size": 10, "max_overflow": 5}
"""Of each of the two pools."""
_SQLITE_WAIT_SECONDS = 60
_TRUSTED_SECONDS = 0.1
_LIBPQ = {
    "connect_timeout": 10,
    "client_encoding": "utf8",
    "application_name": "keelplan",
    # A server that loses power sends no word, and the system's own patience is two hours.
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
}
_create_engine = partial(
    create_engine, json_serializer=write_json, json_deserializer=read_json, hide_parameters=True
)


class Store:
    """One database. Make one in each process: its connections do not survive a fork."""

    def __init__(self, url: URL) -> None:
        all_tables()
        if url.get_backend_name() == "sqlite":
            self.engine = self.reader = _sqlite(url)
        else:
            self.engine = _postgresql(url)
            # Each statement sees the latest commit either way, so reading needs no transaction.
            self.reader = _postgresql(url, isolation_level="AUTOCOMMIT", pool_reset_on_return=None)
        self._sessions = sessionmaker(self.engine, expire_on_commit=False)

    def session(self, actor: str = "system") -> Session:
        """A session for the caller to `commit` and close. The change log names `actor`."""
        return self._sessions(info={"actor": actor})

    def reading_session(self) -> Session:
        """For work that only reads, without the round trips of a transaction."""
        return self._sessions(bind=self.reader)

    @contextmanager
    def transaction(self, actor: str = "system") -> Iterator[Session]:
        """Commit when the block ends; store nothing if it raises."""
        with self.session(actor) as session:
            yield session
            commit(session)

    @contextmanager
    def snapshot(self) -> Iterator[Session]:
        """Read the database as it was at one moment, whatever is written meanwhile."""
        with self.session() as session:
            if self.engine.dialect.name == "sqlite":
                session.connection().exec_driver_sql("BEGIN")
            else:
                session.connection(execution_options={"isolation_level": "REPEATABLE READ"})
            yield session

    def lookup(self) -> Connection:
        """Like `reading_session`, for one statement."""
        return self.reader.connect()

    def close(self) -> None:
        self.engine.dispose()
        self.reader.dispose()


def open_store(settings: Settings | None = None) -> Store:
    """The store that the settings name, brought up to date."""
    from keelplan.service.store.migrate import migrate  # Alembic is slow to import.

    store = Store((settings or Settings.load()).database)
    try:
        migrate(store.engine)
    except BaseException:
        store.close()
        raise
    return store


def after_commit(session: Session, action: Callable[[], object]) -> None:
    """Do something once the session's work is safely stored, and never if it is not."""
    session.info.setdefault("after_commit", []).append(action)


@event.listens_for(Session, "after_soft_rollback")
def _forget_actions(session: Session, undone: SessionTransaction) -> None:
    if undone.parent is None:
        session.info.pop("after_commit", None)


def commit(session: Session) -> None:
    session.commit()
    for action in session.info.pop("after_commit", ()):
        action()


def _postgresql(url: URL, **options: Any) -> Engine:
    engine = _create_engine(
        url,
        pool_use_lifo=True,
        connect_args={name: value for name, value in _LIBPQ.items() if name not in url.query},
        **_POSTGRESQL_POOL,
        **options,
    )

    @event.listens_for(engine, "checkin")
    def note_time(_connection: Any, record: ConnectionPoolEntry) -> None:
        record.info["returned_at"] = time.monotonic()

    @event.listens_for(engine, "checkout")
    def ping_if_idle(connection: Any, record: ConnectionPoolEntry, _proxy: Any) -> None:
        """Finds a server that has restarted, but spares a busy site a round trip each time."""
        if time.monotonic() - record.info.get("returned_at", math.inf) > _TRUSTED_SECONDS:
            try:
                engine.dialect.do_ping(connection)
            except engine.dialect.loaded_dbapi.Error as error:
                raise InvalidatePoolError from error

    return engine


def _sqlite(url: URL) -> Engine:
    # The driver begins a transaction only at the first write, and waits its turn there. Reads
    # before that see the latest commit, as they do on PostgreSQL.
    engine = _create_engine(
        url,
        connect_args={"timeout": _SQLITE_WAIT_SECONDS, "isolation_level": "IMMEDIATE"},
        **_SQLITE_POOL,
    )
    event.listen(engine, "connect", _configure_sqlite)
    # Outside a transaction, SQLite would commit when a savepoint is released.
    event.listen(engine, "savepoint", lambda connection, _name: begin_writing(connection))
    return engine


def _configure_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
