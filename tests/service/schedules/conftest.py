from datetime import timedelta

import pytest

from keelplan.service.schedules.firing import fire_due
from keelplan.service.store.columns import now


@pytest.fixture
def add_schedule(plannable, editor):
    """Gives the new schedule's address."""

    def add(**body):
        answer = editor.post(f"{plannable}/schedules", json={"runs": 0, **body})
        assert answer.status_code == 201, answer.text
        return answer.headers["Location"]

    return add


@pytest.fixture
def tick(store):
    """`tick(days=1)` does what a scheduler would do then."""
    return lambda **later: fire_due(store, now() + timedelta(**later), timedelta(seconds=60))
