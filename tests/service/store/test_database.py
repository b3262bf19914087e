import json
from datetime import UTC, datetime, timedelta, timezone

import psycopg
import pytest
from sqlalchemy import select

from keelplan.service.airports.service import create_airport, list_airports
from keelplan.service.airports.tables import AirportRow
from keelplan.service.store.columns import read_json
from keelplan.service.store.database import after_commit
from tests.stores import both_databases


@both_databases
def test_a_failed_transaction_stores_nothing_and_tells_nobody(store, session):
    told = []
    with pytest.raises(ZeroDivisionError), store.transaction() as failing:
        with failing.begin_nested():
            create_airport(failing, "A")
        after_commit(failing, lambda: told.append("A"))
        raise ZeroDivisionError
    with store.transaction() as working:
        create_airport(working, "A")
        after_commit(working, lambda: told.append("A"))
        working.rollback()
        create_airport(working, "B")
        after_commit(working, lambda: told.append(list_airports(session).total))
    assert told == [1]


@both_databases
def test_a_snapshot_does_not_see_what_is_written_meanwhile(store, airport):
    with store.snapshot() as snapshot:
        assert list_airports(snapshot).total == 1
        with store.transaction() as session:
            create_airport(session, "NEW")
        assert list_airports(snapshot).total == 1


@both_databases
def test_moments_come_back_in_utc_and_text_in_a_form_that_both_databases_hold(session):
    chicago = timezone(timedelta(hours=-6))
    airport = create_airport(session, "A", "a\0b\ud800")
    airport.revised_at = datetime(2030, 1, 1, 20, tzinfo=chicago)
    name, moment = session.execute(select(AirportRow.name, AirportRow.revised_at)).one()
    assert (name, moment.tzinfo, moment.day, moment.hour) == ("a\ufffdb\ufffd", UTC, 2, 2)


def test_any_json_that_was_stored_can_be_read():
    value = {"half": "\ud800", "large": 10**30, "fine": 0.1 + 0.2}
    assert read_json(json.dumps(value)) == value


@pytest.mark.parametrize("database", ["postgresql"])
def test_a_connection_that_the_server_has_dropped_is_replaced(store, settings, airport):
    store.lookup().close()
    others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    with psycopg.connect(settings.database_url) as connection:
        assert connection.execute(f"SELECT pg_terminate_backend(pid, 60000) {others}").fetchall()
        connection.execute("SELECT pg_sleep(0.2)")  # One that was in use just now is not pinged.
    for new_session in (store.session, store.reading_session):
        with new_session() as session:
            assert list_airports(session).total == 1


@both_databases
def test_a_lookup_leaves_its_connection_fit_for_a_transaction(store):
    with store.lookup() as connection:
        connection.execute(select(1))
    with store.session() as abandoned:
        create_airport(abandoned, "A")
    with store.session() as session:
        assert list_airports(session).total == 0
