from datetime import UTC, datetime, timedelta, timezone

import pytest
from sqlalchemy import select

from keelplan.airports.service import create_airport, list_airports
from keelplan.airports.tables import AirportRow
from keelplan.store.database import after_commit
from tests.stores import both_databases

pytestmark = both_databases


def test_a_failed_transaction_stores_nothing_and_tells_nobody(store, session):
    told = []
    with pytest.raises(ZeroDivisionError), store.transaction() as failing:
        with failing.begin_nested():
            create_airport(failing, "A")
        after_commit(failing, lambda: told.append("A"))
        raise ZeroDivisionError
    with store.transaction() as working:
        create_airport(working, "B")
        after_commit(working, lambda: told.append(list_airports(session).total))
    assert told == [1]


def test_a_snapshot_does_not_see_what_is_written_meanwhile(store, airport):
    with store.snapshot() as snapshot:
        assert list_airports(snapshot).total == 1
        with store.transaction() as session:
            create_airport(session, "NEW")
        assert list_airports(snapshot).total == 1


def test_moments_come_back_in_utc_and_text_in_a_form_that_both_databases_hold(session):
    chicago = timezone(timedelta(hours=-6))
    airport = create_airport(session, "A", "a\0b\ud800")
    airport.revised_at = datetime(2030, 1, 1, 20, tzinfo=chicago)
    name, moment = session.execute(select(AirportRow.name, AirportRow.revised_at)).one()
    assert (name, moment.tzinfo, moment.day, moment.hour) == ("a\ufffdb\ufffd", UTC, 2, 2)
