"""What request bodies are built from, and their faults as notices."""

import math
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from keelplan.notices import InputError, Notice
from keelplan.service.store.columns import MAX_ID, UNSTORABLE

MAX_DEPTH = 16
_MAX_FAULTS = 100


def _no_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("Give a number, not true or false")
    return value


def _blank_as_none(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


def _on_one_line(name: str) -> str:
    if min(name) < " ":
        raise ValueError("A name cannot hold a line end, a tab or another control character")
    return name


NotBoolean = BeforeValidator(_no_truth_value)
BlankIsNone = BeforeValidator(_blank_as_none)
"""As an empty cell or form field is."""
Name = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_on_one_line)]
OptionalName = Annotated[Name | None, BlankIsNone]
Remarks = Annotated[Annotated[str, Field(max_length=10_000)] | None, BlankIsNone]
NotNegative = Annotated[float, Field(ge=0, le=1e15), NotBoolean]
Amount = Annotated[NotNegative | None, BlankIsNone]
Id = Annotated[int, Field(ge=1, le=MAX_ID), NotBoolean]


def _kept() -> None:
    return None


KEPT: Any = Field(default_factory=_kept)
"""The default of a field that cannot be empty: an edit that leaves it out keeps its value."""


def require_storable(data: object, depth: int = 0) -> None:
    """JSON can carry what a database cannot: NUL, half a surrogate pair, NaN, endless nesting."""
    if depth > MAX_DEPTH:
        raise ValueError(f"The body is nested more than {MAX_DEPTH} deep")
    if isinstance(data, str) and UNSTORABLE.search(data):
        raise ValueError("Text may not hold NUL or invalid Unicode")
    if isinstance(data, float) and not math.isfinite(data):
        raise ValueError("Every number must be finite")
    if isinstance(data, dict | list):
        for part in (*data, *data.values()) if isinstance(data, dict) else data:
            require_storable(part, depth + 1)


class Body(BaseModel):
    model_config = ConfigDict(
        extra="forbid", str_strip_whitespace=True, coerce_numbers_to_str=True, allow_inf_nan=False
    )
    read_only: ClassVar[tuple[str, ...]] = ("id",)
    """Ignored, so that what a GET gave can be sent back."""

    @model_validator(mode="before")
    @classmethod
    def _screen(cls, data: Any) -> Any:
        if isinstance(data, bytes):
            raise ValueError("Send JSON, with the header Content-Type: application/json")
        require_storable(data)
        if not isinstance(data, dict):
            return data
        return {name: value for name, value in data.items() if name not in cls.read_only}


class RecordBody(Body):
    version: Annotated[int | None, BlankIsNone] = Field(
        default=None, description="In an edit: refuse it unless the record is at this version."
    )

    def values(self, *, whole: bool) -> dict[str, Any]:
        """The fields that were sent or, for the `whole` record, the others' defaults too."""
        return {
            name: _plain(getattr(self, name))
            for name, field in type(self).model_fields.items()
            if name != "version"
            and (name in self.model_fields_set or (whole and field.default_factory is not _kept))
        }


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.model_dump() if isinstance(value, BaseModel) else value


AnyBody = TypeVar("AnyBody", bound=BaseModel)


def parse_body(kind: type[AnyBody], data: Any) -> AnyBody:
    """For a form or a command: raises `InputError` with each fault's field as its column."""
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        raise InputError(field_notices(error.errors())) from None


def field_notices(faults: Iterable[Mapping[str, Any]]) -> list[Notice]:
    """Pydantic's errors as notices, each with its field as the column."""
    notices = []
    for fault in list(faults)[:_MAX_FAULTS]:
        place = [str(part) for part in fault["loc"]]
        if place[:1] in (["body"], ["query"], ["path"], ["header"]):
            place = [] if fault["type"] == "json_invalid" else place[1:]
        message = fault["msg"].removeprefix("Value error, ").rstrip(".") + "."
        if fault["type"] == "extra_forbidden":
            message = "There is no such field. Check its spelling against /openapi.json."
        notices.append(
            Notice("invalid_value", _encodable(message), column=_encodable(".".join(place)) or None)
        )
    return notices


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


def from_row(kind: type[AnyBody], row: object, **derived: object) -> AnyBody:
    """A response whose fields, other than those `derived`, are the row's of the same name."""
    copied = {name: getattr(row, name) for name in kind.model_fields if name not in derived}
    return kind.model_validate(copied | derived)


class Shown(BaseModel):
    """A stored record in a response."""

    model_config = ConfigDict(from_attributes=True)

    id: int
    version: int
