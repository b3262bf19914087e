"""The backup file: a zip of `manifest.json` and, for each table, one JSON array a row."""

import base64
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any, Literal
from zipfile import BadZipFile, ZipFile

from pydantic import BaseModel, ValidationError
from sqlalchemy import Column, Connection, Date, DateTime, LargeBinary, Table, func, select, text

from keelplan.notices import InputError
from keelplan.service.store.columns import in_utc

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
ZIP_FAULTS = (BadZipFile, zlib.error, EOFError, KeyError, NotImplementedError, RuntimeError)
_MAX_MANIFEST_BYTES = 2**20


class Heading(BaseModel):
    """The part of the manifest that every format version has."""

    format: Literal["keelplan-backup"]
    format_version: int
    keelplan_version: str


class TableEntry(BaseModel):
    columns: list[str]
    rows: int
    last_id: int | None
    """The highest id ever given out. The change log may still name a deleted row by it."""


class Manifest(Heading):
    revision: str
    """Of the schema."""
    created_at: datetime
    tables: dict[str, TableEntry]


def member_name(table: str) -> str:
    return f"tables/{table}.jsonl"


def read_manifest(path: Path) -> Manifest:
    try:
        with ZipFile(path) as archive, archive.open(MANIFEST) as member:
            text = member.read(_MAX_MANIFEST_BYTES)
        heading = Heading.model_validate_json(text)
        if heading.format_version == FORMAT_VERSION:
            return Manifest.model_validate_json(text)
    except OSError as error:
        message = f"The file cannot be read: {error.strerror or error}."
        raise InputError.single("unreadable_file", message, file=str(path)) from None
    except (*ZIP_FAULTS, ValidationError):
        message = "This is not a file that `keelplan backup` wrote, or only a part of one."
        raise InputError.single("not_a_backup", message, file=str(path)) from None
    raise too_new(heading, path)


def too_new(heading: Heading, path: Path) -> InputError:
    message = f"Keelplan {heading.keelplan_version} made this backup. Upgrade to it, then restore."
    return InputError.single("newer_backup", message, file=str(path))


@dataclass(frozen=True, slots=True)
class Codec:
    """How a column's values, other than NULL, are written in the file and read from it."""

    write: Callable[[Any], Any] | None = None
    read: Callable[[Any], Any] | None = None


def codec(column: Column[Any]) -> Codec:
    if isinstance(column.type, DateTime):
        return Codec(lambda value: in_utc(value).isoformat(), datetime.fromisoformat)
    if isinstance(column.type, Date):
        return Codec(date.isoformat, date.fromisoformat)
    if isinstance(column.type, LargeBinary):
        return Codec(lambda value: base64.b64encode(value).decode(), base64.b64decode)
    return Codec()


def convert(row: Any, steps: list[Callable[[Any], Any] | None]) -> list[Any]:
    return [
        value if step is None or value is None else step(value)
        for value, step in zip(row, steps, strict=True)
    ]


def last_id(connection: Connection, table: Table) -> int | None:
    if (column := table.autoincrement_column) is None:
        return None
    if connection.dialect.name == "sqlite":
        query = text("SELECT seq FROM sqlite_sequence WHERE name = :name")
        counted = connection.scalar(query, {"name": table.name})
    else:
        sequence = func.pg_get_serial_sequence(table.name, column.name)
        counted = connection.scalar(select(func.pg_sequence_last_value(sequence)))
    return max(counted or 0, connection.scalar(select(func.max(column))) or 0) or None


def continue_after(connection: Connection, table: Table, last: int | None) -> None:
    if (column := table.autoincrement_column) is None or not last:
        return
    if connection.dialect.name == "sqlite":
        values = {"name": table.name, "last": last}
        connection.execute(text("DELETE FROM sqlite_sequence WHERE name = :name"), values)
        connection.execute(text("INSERT INTO sqlite_sequence VALUES (:name, :last)"), values)
    else:
        sequence = func.pg_get_serial_sequence(table.name, column.name)
        connection.execute(select(func.setval(sequence, last)))
