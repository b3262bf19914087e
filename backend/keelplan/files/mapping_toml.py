"""A mapping as plain data and as a TOML file."""

import codecs
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from datetime import date
from functools import cache
from typing import Any

import tomli_w
from pydantic import TypeAdapter, ValidationError

from keelplan.files.mapping import NO_MAPPING, ImportMapping
from keelplan.files.tables.cells import keyword
from keelplan.files.tables.units import AREA_UNITS, LENGTH_UNITS
from keelplan.files.toml_text import parse_toml
from keelplan.notices import InputError, Notice, refuse_if_any

_KEYWORDS = {"area_unit": AREA_UNITS, "length_unit": LENGTH_UNITS, "date_order": {}}


def parse_mapping(text: str, *, file: str | None = None) -> ImportMapping:
    return mapping_from_dict(parse_toml(text, file=file), file=file)


def mapping_from_dict(document: Any, *, file: str | None = None) -> ImportMapping:
    """A mapping from plain data, or an `InputError` with everything that is wrong with it."""
    if isinstance(document, dict):
        document = {key: _tidied(key, value) for key, value in document.items()}
    try:
        mapping = _adapter().validate_python(document)
    except ValidationError as invalid:
        raise InputError(_notice(dict(error), file) for error in invalid.errors()) from None
    refuse_if_any(
        Notice("invalid_mapping", message, file=file, column=key)
        for key, message in _faults(mapping)
    )
    return mapping


def mapping_to_dict(mapping: ImportMapping) -> dict[str, Any]:
    """The version, and the parts that are set."""
    unset = asdict(NO_MAPPING)
    parts = {key: value for key, value in asdict(mapping).items() if value != unset[key]}
    return {"version": mapping.version, **parts}


def mapping_to_toml(mapping: ImportMapping) -> str:
    return tomli_w.dumps(mapping_to_dict(mapping))


def overlay(mapping: ImportMapping, changes: Mapping[str, Any]) -> ImportMapping:
    """`mapping` with `changes` laid over it, entry by entry."""
    document = mapping_to_dict(mapping)
    for key, value in changes.items():
        if isinstance(value, dict):
            value = {**document.get(key, {}), **value}
        elif isinstance(value, list | tuple):
            value = [*document.get(key, ()), *value]
        document[key] = value
    return mapping_from_dict(document)


def _tidied(key: str, value: Any) -> Any:
    if key == "defaults" and isinstance(value, dict):
        # TOML reads an unquoted 2018-06-01 as a date.
        return {name: str(v) if isinstance(v, date) else v for name, v in value.items()}
    if key == "ignore" and isinstance(value, str):
        return [value]
    if key in _KEYWORDS and isinstance(value, str):
        return _KEYWORDS[key].get(keyword(value), keyword(value))
    return value


@cache
def _adapter() -> TypeAdapter[ImportMapping]:
    return TypeAdapter(ImportMapping)


def _notice(error: dict[str, Any], file: str | None) -> Notice:
    unknown = error["type"] == "unexpected_keyword_argument"
    keys = ", ".join(asdict(NO_MAPPING))
    message = f"A mapping has no such key. Its keys are {keys}." if unknown else f"{error['msg']}."
    key = ".".join(str(part) for part in error["loc"][:2])
    return Notice("invalid_mapping", message, file=file, column=key or None)


def _faults(mapping: ImportMapping) -> Iterator[tuple[str, str]]:
    if mapping.rating_max is not None and mapping.rating_max <= 0:
        yield "rating_max", "The best rating must be above 0."
    for rating, pci in mapping.ratings.items():
        if not 0 <= pci <= 100:
            yield f"ratings.{rating}", "A PCI lies between 0 and 100."
    for part, names in (("actions", mapping.actions), ("surfaces", mapping.surfaces)):
        for code, name in names.items():
            if not name.strip() or not name.isprintable():
                yield f"{part}.{code}", "Give a name, or remove the entry."
    try:
        codecs.lookup(mapping.encoding or "utf-8")
    except (LookupError, ValueError):
        yield "encoding", "No such encoding. Name a code page such as cp1250."
