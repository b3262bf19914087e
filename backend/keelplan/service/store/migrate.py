"""Brings a database up to date, safely when several processes start at once."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine
from sqlalchemy.exc import DBAPIError

import keelplan
from keelplan.notices import InputError
from keelplan.service.refusals import Unavailable
from keelplan.service.store.locks import lock_installation

_WAL_ATTEMPTS = 600
_FILE_HINT = "Check that KEELPLAN_HOME names a folder of Keelplan's own, which it may write to."
_SERVER_HINT = (
    "Check KEELPLAN_DATABASE_URL, that the server runs, and that this user owns the database "
    "and shares it with no other program."
)


def migrate(engine: Engine) -> None:
    with _connect(engine) as connection:
        if current_revision(connection) == known_revisions()[0]:
            return
    with schema_transaction(engine) as connection:
        upgrade(connection)


def upgrade(connection: Connection, revision: str = "head") -> None:
    require_known_revision(connection)
    command.upgrade(alembic_config(connection), revision)


def require_known_revision(connection: Connection) -> None:
    if current_revision(connection) not in (None, *known_revisions()):
        raise InputError.single(
            "newer_database",
            f"This database was last used by a later Keelplan than {keelplan.__version__}. "
            "Upgrade Keelplan, or restore this version's backup into a new database.",
        )


@contextmanager
def schema_transaction(engine: Engine) -> Iterator[Connection]:
    """One transaction that may change tables, which no other process runs at the same time."""
    with _connect(engine) as connection:
        if engine.dialect.name == "sqlite":
            # Altering a SQLite table drops and remakes it, which must not cascade to its children.
            connection.detach()
            _use_write_ahead_log(connection)
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        lock_installation(connection)
        yield connection
        connection.commit()


def current_revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def known_revisions() -> list[str]:
    """Newest first."""
    scripts = ScriptDirectory.from_config(alembic_config())
    return [script.revision for script in scripts.walk_revisions()]


def alembic_config(connection: Connection | None = None) -> Config:
    package = Path(keelplan.__file__).parent
    installed, checkout = package / "migrations", package.parents[1] / "migrations"
    folder = installed if (installed / "env.py").is_file() else checkout
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


@contextmanager
def _connect(engine: Engine) -> Iterator[Connection]:
    """What the database refuses at this stage is a matter of settings, so say what to check."""
    url, is_file = engine.url, engine.dialect.name == "sqlite"
    try:
        if is_file:
            Path(url.database or "").parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with engine.connect() as connection:
            yield connection
    except (DBAPIError, OSError) as error:
        cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
        place, hint = (url.database, _FILE_HINT) if is_file else (url.set(query={}), _SERVER_HINT)
        message = f"Cannot use the database {place}: {cause}. {hint}"
        raise Unavailable.single("database_unreachable", message) from None


def _use_write_ahead_log(connection: Connection) -> None:
    """The mode stays with the file. Changing it fails at once, not waiting, if another tries."""
    for attempts_left in reversed(range(_WAL_ATTEMPTS)):
        try:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL").close()
            return
        except DBAPIError as error:
            busy = getattr(error.orig, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY
            if not (busy and attempts_left):
                raise
            time.sleep(0.1)
