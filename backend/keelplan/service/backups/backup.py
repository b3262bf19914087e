"""Writes a backup while the service runs."""

import json
import os
import tempfile
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from sqlalchemy import JSON, Connection, MetaData, Table, Text, cast, select

import keelplan
from keelplan.notices import InputError
from keelplan.service.backups.format import (
    FORMAT_VERSION,
    MANIFEST,
    Manifest,
    TableEntry,
    codec,
    convert,
    last_id,
    member_name,
    read_manifest,
)
from keelplan.service.store.base import all_tables
from keelplan.service.store.columns import now
from keelplan.service.store.database import Store
from keelplan.service.store.migrate import current_revision


def write_backup(store: Store, path: Path) -> Manifest:
    """The file appears whole or not at all, and only its owner can read it."""
    _refuse_to_overwrite_another_kind(path)
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".keelplan-") as folder:
            draft = Path(folder, "backup")
            draft.touch(mode=0o600)
            with draft.open("wb") as stream, store.snapshot() as session:
                manifest = _write_archive(session.connection(), stream)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(path)
    except OSError as error:
        message = f"The backup cannot be written: {error.strerror}."
        raise InputError.single("unwritable_file", message, file=str(path)) from None
    return manifest


def _refuse_to_overwrite_another_kind(path: Path) -> None:
    try:
        if path.exists() and (not path.is_file() or path.stat().st_size):
            read_manifest(path)
    except InputError:
        message = "This exists and is not a backup, so it is left alone. Choose another name."
        raise InputError.single("file_exists", message, file=str(path)) from None


def _write_archive(connection: Connection, stream: IO[bytes]) -> Manifest:
    kept = [name for name, table in all_tables().tables.items() if not table.info.get("transient")]
    # Reflected, so that values come as the database has them and not as the code's own types.
    stored = MetaData()
    stored.reflect(connection, only=kept)
    with ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        manifest = Manifest(
            format="keelplan-backup",
            format_version=FORMAT_VERSION,
            keelplan_version=keelplan.__version__,
            revision=current_revision(connection) or "",
            created_at=now(),
            tables={name: _write_table(connection, stored.tables[name], archive) for name in kept},
        )
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
    return manifest


def _write_table(connection: Connection, table: Table, archive: ZipFile) -> TableEntry:
    # A JSON column is copied as its text, which is exact and spares parsing it.
    columns = [cast(one, Text) if isinstance(one.type, JSON) else one for one in table.columns]
    query = select(*columns).order_by(*table.primary_key).execution_options(yield_per=100)
    steps = [codec(column).write for column in table.columns]
    rows = 0
    with archive.open(member_name(table.name), "w", force_zip64=True) as member:
        for batch in connection.execute(query).partitions():
            member.write("".join(json.dumps(convert(row, steps)) + "\n" for row in batch).encode())
            rows += len(batch)
    return TableEntry(columns=table.columns.keys(), rows=rows, last_id=last_id(connection, table))
