import os
import subprocess
import sys
from contextlib import ExitStack
from subprocess import PIPE

import pytest
from alembic import command
from sqlalchemy import text

from keelplan.notices import InputError
from keelplan.service.store.database import open_store
from keelplan.service.store.migrate import alembic_config
from tests.stores import both_databases

WAIT_THEN_MIGRATE = """
import sys
from keelplan.service.store import base, database, migrate
base.all_tables()
print("ready", flush=True)
sys.stdin.read()
database.open_store().close()
"""


@both_databases
def test_the_revisions_build_exactly_the_tables_that_the_code_declares(store):
    with store.engine.connect() as connection:
        command.check(alembic_config(connection))


def test_sqlite_keeps_a_write_ahead_log_and_enforces_foreign_keys(session):
    assert session.scalar(text("PRAGMA journal_mode")) == "wal"
    assert session.scalar(text("PRAGMA foreign_keys")) == 1


def test_a_database_from_a_later_version_is_refused(settings, store):
    with store.transaction() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="newer_database"):
        open_store(settings)


@both_databases
def test_processes_that_start_at_once_on_an_empty_database_all_succeed(request, database, tmp_path):
    url = ""
    if database == "postgresql":
        url = request.getfixturevalue("new_postgres_database")(migrated=False)
    environment = os.environ | {
        "KEELPLAN_HOME": str(tmp_path / "new"),
        "KEELPLAN_DATABASE_URL": url,
    }
    processes = [
        subprocess.Popen(
            [sys.executable, "-c", WAIT_THEN_MIGRATE], env=environment, stdin=PIPE, stdout=PIPE
        )
        for _ in range(3)
    ]
    with ExitStack() as stack:
        for process in processes:
            stack.enter_context(process).stdout.readline()
        for process in processes:
            process.stdin.close()
    assert [process.returncode for process in processes] == [0, 0, 0]
