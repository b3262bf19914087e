"""Mappings saved for next time. One is used again for files whose tables have the same headers."""

import hashlib
from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.files.bad_rows import PROBLEM_COLUMN
from keelplan.files.mapping import NO_MAPPING
from keelplan.files.mapping_toml import mapping_to_dict
from keelplan.files.reading import Reading, TableSummary
from keelplan.files.tables.cells import keyword
from keelplan.service.airports.service import get_owned
from keelplan.service.airports.tables import AirportRow
from keelplan.service.imports.tables import SavedMappingRow
from keelplan.service.store.columns import now
from keelplan.service.store.listing import EVERYTHING, Listing, Window, list_rows


def list_saved_mappings(
    session: Session, airport: AirportRow, window: Window = EVERYTHING
) -> Listing[SavedMappingRow]:
    """The last used comes first."""
    row = SavedMappingRow
    query = select(row).where(row.airport_id == airport.id).order_by(row.updated_at.desc(), row.id)
    return list_rows(session, query, window, {"id": row.id, "updated_at": row.updated_at})


def find_saved_mapping(
    session: Session, airport: AirportRow, reading: Reading
) -> SavedMappingRow | None:
    present = _layout(reading.summaries)
    saved = list_saved_mappings(session, airport).items
    return next((row for row in saved if set(row.layout.split()) <= set(present)), None)


def save_mapping(
    session: Session, airport: AirportRow, reading: Reading, file_names: list[str]
) -> None:
    """Files that needed no mapping this time put an end to the one that they had."""
    layout = " ".join(_layout([table for table in reading.summaries if table.holds]))
    mapping = reading.mapping.for_next_time()
    row = session.scalar(select(SavedMappingRow).filter_by(airport_id=airport.id, layout=layout))
    if layout and mapping != NO_MAPPING:
        row = row or SavedMappingRow(airport_id=airport.id, layout=layout)
        row.mapping, row.file_names, row.updated_at = mapping_to_dict(mapping), file_names, now()
        session.add(row)
    elif row:
        session.delete(row)


def delete_saved_mapping(session: Session, airport: AirportRow, mapping_id: int) -> None:
    session.delete(get_owned(session, SavedMappingRow, airport, mapping_id, "mapping"))
    session.flush()


def _layout(tables: Sequence[TableSummary]) -> list[str]:
    return sorted(set(map(_digest, tables)))


def _digest(table: TableSummary) -> str:
    """Rows that come back corrected count as the table that they were left out of."""
    names = sorted(keyword(each.name) for each in table.columns if each.name != PROBLEM_COLUMN)
    return hashlib.sha256(" ".join(names).encode()).hexdigest()[:16]
