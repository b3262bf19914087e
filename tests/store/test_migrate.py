import pytest
from alembic import command
from sqlalchemy import text

from keelplan.notices import InputError
from keelplan.store.database import open_store
from keelplan.store.migrate import alembic_config
from tests.stores import both_databases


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
