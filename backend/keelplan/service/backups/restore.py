"""Restores a backup in one transaction, on either database, from this or any earlier version."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

from sqlalchemy import JSON, Connection, MetaData, Table, column, insert, select, table
from sqlalchemy.exc import OperationalError, StatementError

from keelplan.notices import InputError
from keelplan.service.backups.format import (
    ZIP_FAULTS,
    Manifest,
    TableEntry,
    codec,
    continue_after,
    convert,
    member_name,
    read_manifest,
    too_new,
)
from keelplan.service.refusals import Conflict
from keelplan.service.store.base import all_tables
from keelplan.service.store.database import Store
from keelplan.service.store.migrate import (
    known_revisions,
    require_known_revision,
    schema_transaction,
    upgrade,
)

MAX_ROW_BYTES = 2**30
_BATCH_BYTES = 2**20
_WORTH_KEEPING = ("airports", "users", "tokens", "changes")
"""Everything else that matters belongs to a row of one of these."""


def restore_backup(store: Store, path: Path, *, replace: bool = False) -> Manifest:
    """Build the schema that the backup had, fill it, and then bring it up to date."""
    manifest = read_manifest(path)
    if manifest.revision not in known_revisions():
        raise too_new(manifest, path)
    with schema_transaction(store.engine) as connection:
        _clear(connection, replace)
        upgrade(connection, manifest.revision)
        try:
            _fill(connection, manifest, path)
        except OperationalError:
            raise
        except (*ZIP_FAULTS, OSError, TypeError, ValueError, StatementError) as error:
            cause = str(getattr(error, "orig", error)).partition("\n")[0][:200]
            message = f"The backup is damaged ({cause}). Nothing was changed. Try another copy."
            raise InputError.single("damaged_backup", message, file=str(path)) from None
        upgrade(connection)
    return manifest


def _clear(connection: Connection, replace: bool) -> None:
    require_known_revision(connection)
    ours = {*all_tables().tables, "alembic_version"}
    existing = MetaData()
    existing.reflect(connection, only=lambda name, _: name in ours)
    probes = (select(one).exists() for one in existing.sorted_tables if one.name in _WORTH_KEEPING)
    if not replace and any(connection.scalar(select(probe)) for probe in probes):
        raise Conflict.single(
            "not_empty",
            "This installation already has airports or accounts. Back it up, stop it, "
            "and restore with --replace to discard them.",
        )
    existing.drop_all(connection)


def _fill(connection: Connection, manifest: Manifest, path: Path) -> None:
    schema = MetaData()
    schema.reflect(connection, only=lambda name, _: name in manifest.tables)
    if unknown := manifest.tables.keys() - schema.tables.keys():
        raise ValueError(f"its schema has no table {min(unknown)}")
    with ZipFile(path) as archive:
        for target in schema.sorted_tables:
            if entry := manifest.tables.get(target.name):
                with archive.open(member_name(target.name)) as member:
                    _fill_table(connection, target, entry, member)
    # SQLite's foreign keys are off while tables are being made.
    sqlite = connection.dialect.name == "sqlite"
    if sqlite and (orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first()):
        raise ValueError(f"a row of {orphan[0]} belongs to nothing")


def _fill_table(
    connection: Connection, target: Table, entry: TableEntry, member: IO[bytes]
) -> None:
    columns = [target.columns[name] for name in entry.columns]
    steps = [codec(one).read for one in columns]
    # A JSON column is given no type, so that its text goes in as it is.
    plain = (column(one.name, None if isinstance(one.type, JSON) else one.type) for one in columns)
    statement = insert(table(target.name, *plain))
    rows = 0
    for batch in _batches(member):
        values = [dict(zip(entry.columns, convert(row, steps), strict=True)) for row in batch]
        connection.execute(statement, values)
        rows += len(batch)
    if rows != entry.rows:
        raise ValueError(f"{target.name} has {rows} of its {entry.rows} rows")
    continue_after(connection, target, entry.last_id)


def _batches(member: IO[bytes]) -> Iterator[list[Any]]:
    batch, size = [], 0
    while line := member.readline(MAX_ROW_BYTES):
        batch.append(json.loads(line))
        size += len(line)
        if size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
