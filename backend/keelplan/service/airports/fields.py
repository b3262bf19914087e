"""The values in a record that need more checking than a range: dates, shapes, attributes."""

from datetime import date, timedelta
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    PlainValidator,
    WithJsonSchema,
)

from keelplan.network.dates import PartialDate
from keelplan.network.records import Attribute
from keelplan.service.api.bodies import Name
from keelplan.service.store.columns import now

FIRST_YEAR = 1850
MAX_ATTRIBUTE_LENGTH = 10_000
_DATE_SCHEMA = {
    "type": "string",
    "pattern": r"^[0-9]{4}(-[0-9]{2}(-[0-9]{2})?)?$",
    "examples": ["2001-11-05", "2001-11", "2001"],
}
_LEVELS_ABOVE_POSITIONS = {
    "Point": 0,
    "MultiPoint": 1,
    "LineString": 1,
    "MultiLineString": 2,
    "Polygon": 2,
    "MultiPolygon": 3,
}


def _date(value: object) -> PartialDate:
    text = str(value).strip()
    try:
        return PartialDate.parse(text)
    except ValueError:
        raise ValueError(
            f"{text[:40]!r} is not a date such as 2001-11-05, 2001-11 or 2001"
        ) from None


def _exact_day(value: object) -> date:
    """Pydantic would take a year for so many seconds since 1970."""
    parsed = _date(value)
    if parsed.precision != "day":
        raise ValueError("Give the day too, as in 2001-11-05")
    return parsed.first_day


def _past_day(day: date) -> date:
    # It may be tomorrow already where the airport is.
    if day > now().date() + timedelta(days=1):
        raise ValueError("This date is in the future. Records say what has happened")
    if day.year < FIRST_YEAR:
        raise ValueError(f"This date is before {FIRST_YEAR}. Check the year")
    return day


def _past_date(value: object) -> PartialDate:
    parsed = _date(value)
    _past_day(parsed.first_day)
    return parsed


def _attribute(value: object) -> Attribute | None:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float) and abs(value) < 1e300:
        return float(value)
    if isinstance(value, str) and len(value) <= MAX_ATTRIBUTE_LENGTH:
        return value.strip() or None
    if value is None:
        return None
    raise ValueError(
        f"An attribute is a number, or text of {MAX_ATTRIBUTE_LENGTH} characters at most"
    )


def _geometry(shape: dict[str, Any]) -> dict[str, Any]:
    kind = str(shape.get("type"))
    if kind not in _LEVELS_ABOVE_POSITIONS:
        raise ValueError(f"Give a GeoJSON geometry: one of {', '.join(_LEVELS_ABOVE_POSITIONS)}")
    parts: list[Any] = [shape.get("coordinates")]
    for level in reversed(range(_LEVELS_ABOVE_POSITIONS[kind])):
        least = 1 if level else 4 if "Polygon" in kind else 2 if "Line" in kind else 1
        if not all(isinstance(part, list) and len(part) >= least for part in parts):
            raise ValueError(f"These are not the coordinates of a {kind}")
        parts = [inner for part in parts for inner in part]
    if not all(map(_is_position, parts)):
        raise ValueError("Give each point as [longitude, latitude], in degrees")
    return {"type": kind, "coordinates": shape["coordinates"]}


def _is_position(point: object) -> bool:
    if not (isinstance(point, list) and len(point) in (2, 3)):
        return False
    limits = zip(point, (180, 90, 1e6), strict=False)
    return all(type(value) in (int, float) and abs(value) <= limit for value, limit in limits)


PastDate = Annotated[PartialDate, PlainValidator(_past_date), WithJsonSchema(_DATE_SCHEMA)]
DateText = Annotated[
    str, PlainValidator(lambda text: str(_date(text))), WithJsonSchema(_DATE_SCHEMA)
]
FirstDay = Annotated[
    date, BeforeValidator(lambda text: _date(text).first_day), WithJsonSchema(_DATE_SCHEMA)
]
"""A month or a year stands for its first day, as on the command line."""
PastFirstDay = Annotated[FirstDay, AfterValidator(_past_day)]
ExactDay = Annotated[date, BeforeValidator(_exact_day)]
PastDay = Annotated[ExactDay, AfterValidator(_past_day)]
ShownDate = Annotated[str, BeforeValidator(str), WithJsonSchema(_DATE_SCHEMA)]
Shape = Annotated[dict[str, Any], AfterValidator(_geometry)]
Attributes = dict[Name, Annotated[Attribute | None, BeforeValidator(_attribute)]]
