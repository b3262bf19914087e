from datetime import datetime

import pytest

from keelplan.service.schedules.cron import checked_cron, checked_time_zone, next_firing


@pytest.mark.parametrize(
    ("cron", "after", "expected"),
    [
        ("0 6 * * MON", "2026-01-05T12:00Z", "2026-01-12T12:00Z"),
        # On 8 March 2026 Chicago's clocks jump from 02:00 to 03:00, which is 08:00 UTC.
        ("30 2 * * *", "2026-03-07T08:30Z", "2026-03-08T08:00Z"),
        ("30 2 * * *", "2026-03-08T08:00Z", "2026-03-09T07:30Z"),
        # On 1 November they show 01:30 twice, at 06:30 and 07:30 UTC.
        ("30 1 * * *", "2026-11-01T06:00Z", "2026-11-01T06:30Z"),
        ("30 1 * * *", "2026-11-01T06:30Z", "2026-11-02T07:30Z"),
        ("30 1 * * *", "2026-11-01T07:10Z", "2026-11-02T07:30Z"),
        ("30 * * * *", "2026-11-01T06:30Z", "2026-11-01T07:30Z"),
    ],
)
def test_the_next_firing_in_chicago(cron, after, expected):
    found = next_firing(cron, "America/Chicago", datetime.fromisoformat(after))
    assert found == datetime.fromisoformat(expected)


@pytest.mark.parametrize(
    "text", ["* * * *", "* * * * * *", "61 * * * *", "0 0 30 2 *", "*/0 * * * *", "² * * * *"]
)
def test_an_expression_that_can_never_fire_is_refused(text):
    with pytest.raises(ValueError, match=r"cron|Give minute"):
        checked_cron(text)


def test_expressions_and_zones_are_taken_as_people_type_them():
    assert (checked_cron("@Daily"), checked_cron("0  6 * *\tmon")) == ("0 0 * * *", "0 6 * * mon")
    assert checked_time_zone("america/new york") == "America/New_York"
    with pytest.raises(ValueError, match="not a time zone"):
        checked_time_zone("Central")
