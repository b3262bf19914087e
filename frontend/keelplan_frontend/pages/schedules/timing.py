"""A cron expression as the plain choices of a form, and back."""

import calendar
import re

from keelplan_frontend.web.forms import Form

REPEATS = {
    "new_records": "When new records arrive",
    "daily": "Every day",
    "weekly": "Every week",
    "monthly": "Every month",
    "yearly": "Every year",
    "cron": "By a cron expression",
}
WEEKDAYS = dict(
    zip(("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN"), calendar.day_name, strict=True)
)
MONTHS = {str(number): calendar.month_name[number] for number in range(1, 13)}
DAYS = {**{str(day): str(day) for day in range(1, 29)}, "L": "The last"}

_DATES = {
    "daily": "* * *",
    "weekly": "* * {weekday}",
    "monthly": "{day} * *",
    "yearly": "{day} {month} *",
}
_CHOICES = {"weekday": WEEKDAYS, "day": DAYS, "month": MONTHS}
_USUAL = {"time": "06:00", "weekday": "MON", "day": "1", "month": "1"}
_PATTERNS = {name: f"(?P<{name}>{'|'.join(values)})" for name, values in _CHOICES.items()}


def timing_fields(trigger: str, cron: str | None) -> dict[str, str]:
    """An expression that the plain choices would not write in just this way is shown as it is."""
    fields = {**_USUAL, "repeat": trigger, "cron": cron or ""}
    for repeat, dates in _DATES.items() if trigger == "cron" else ():
        pattern = dates.replace("*", r"\*").format(**_PATTERNS)
        if found := re.fullmatch(rf"([1-5]?[0-9]) ([12]?[0-9]) {pattern}", cron or ""):
            time = f"{found[2]:0>2}:{found[1]:0>2}"
            return fields | found.groupdict() | {"repeat": repeat, "time": time}
    return fields


def timing_of(form: Form) -> dict[str, str | None]:
    """A schedule's `trigger` and `cron`."""
    repeat = form.text("repeat")
    if repeat not in _DATES:
        return {"trigger": repeat, "cron": form.text("cron") if repeat == "cron" else None}
    time = re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])", form.text("time"))
    if time is None:
        form.errors["time"] = "Enter a time such as 06:00."
        return {}
    dates = _DATES[repeat].format(**form.texts(*_CHOICES))
    return {"trigger": "cron", "cron": f"{int(time[2])} {int(time[1])} {dates}"}
