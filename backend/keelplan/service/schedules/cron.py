"""When a cron expression falls due in a time zone."""

from datetime import UTC, datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError

_EXAMPLE = "Give minute, hour, day, month and weekday: 0 6 * * MON is Mondays at 06:00"
_SOME_DAY = datetime(2000, 1, 1, tzinfo=UTC)
_NICKNAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
}


def next_firing(cron: str, time_zone: str, after: datetime) -> datetime | None:
    """A time that a clock change skips falls just after it; one that it repeats falls once."""
    for moment in CronSim(cron, after.astimezone(ZoneInfo(time_zone))):
        # In a repeated hour, the next time on the clock may already have passed.
        if moment.astimezone(UTC) > after:
            return moment.astimezone(UTC)
    return None


def describe(cron: str) -> str:
    """In words, such as "At 06:00 on Monday"."""
    return CronSim(cron, _SOME_DAY).explain()


def checked_cron(text: str) -> str:
    cron = " ".join(_NICKNAMES.get(text.lower(), text).split())
    if len(cron.split()) != 5 or not cron.isascii():
        raise ValueError(f"A cron expression has five fields. {_EXAMPLE}")
    try:
        first = next_firing(cron, "UTC", _SOME_DAY)
    except (CronSimError, ValueError) as error:
        raise ValueError(f"{error}. {_EXAMPLE}") from None
    if first is None:
        raise ValueError("No date matches this cron expression")
    return cron


def checked_time_zone(name: str) -> str:
    if zone := time_zones().get(name.lower().replace(" ", "_")):
        return zone
    raise ValueError(f"{name!r} is not a time zone. Give a name such as America/Chicago or UTC")


@cache
def time_zones() -> dict[str, str]:
    """Each name, by its lower case."""
    return {name.lower(): name for name in sorted(available_timezones() - {"localtime"})}
