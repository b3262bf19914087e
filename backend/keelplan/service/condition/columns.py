"""Inspections and work, fetched as one text a column: far quicker than a row for each record."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from sqlalchemy import BigInteger, ColumnElement, Text, cast, func, select, type_coerce
from sqlalchemy.orm import Session

from keelplan.condition.columns import Dated
from keelplan.service.airports.tables import InspectionRow, WorkRow

_PCI_PARTS = 10**12
"""A PCI travels as a whole number of these: a database is slow at writing fractions."""
_PCI = cast(func.round(func.coalesce(InspectionRow.pci, -1) * float(_PCI_PARTS)), BigInteger)


def read_dated(
    session: Session, table: type[InspectionRow | WorkRow], *wanted: ColumnElement[bool]
) -> dict[int, Dated]:
    """By airport id. Until `placed`, each record's place is the key of its facility's row."""
    columns: list[Any] = [cast(table.facility_key, Text), type_coerce(table.date, Text)]
    columns += [cast(_PCI, Text)] if table is InspectionRow else []
    query = select(table.airport_id, *(func.aggregate_strings(one, " ") for one in columns))
    found: dict[int, Dated] = defaultdict(lambda: Dated.of([], []))
    for airport_id, *texts in session.execute(query.where(*wanted).group_by(table.airport_id)):
        found[airport_id] = _dated(*texts)
    return found


def placed(records: Dated, keys: Sequence[int]) -> Dated:
    """`keys` are the facilities' own, ascending. Records of any other facility are dropped."""
    kept = records.where(np.isin(records.place, keys))
    return Dated(np.searchsorted(keys, kept.place), kept.day, kept.pci, kept.days)


def _dated(keys: str, dates: str, pcis: str | None = None) -> Dated:
    parts = np.fromstring(pcis, np.int64, sep=" ") if pcis else None
    pci = None if parts is None else np.where(parts < 0, np.nan, parts / _PCI_PARTS)
    return Dated.of(np.fromstring(keys, np.intp, sep=" "), dates.split(), pci)
