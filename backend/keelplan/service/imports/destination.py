"""An airport's stored facilities, as an import needs them."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.files.reader import Destination
from keelplan.files.scenario_document import scenario_from_dict
from keelplan.network.dates import PartialDate
from keelplan.network.records import Attribute, Facility
from keelplan.service.airports.tables import AirportRow, FacilityRow
from keelplan.service.imports.work_codes import remembered_codes
from keelplan.service.scenarios.service import find_default
from keelplan.service.scenarios.tables import ScenarioRow

StoredRow = Mapping[Any, Any]
"""A row's columns as JSON holds them: dates are text."""

FEDERALLY_FUNDED = "federally_funded"
"""A column of its own in the store, and an attribute in files."""


def is_yes(value: Attribute | None) -> bool:
    return str(value).lower() in ("true", "yes", "y", "x", "1.0")


def stored_facilities(session: Session, airport: AirportRow) -> dict[str, StoredRow]:
    query = select(FacilityRow.__table__).where(FacilityRow.airport_id == airport.id)
    return {
        row["facility_id"]: {**row, "constructed": row["constructed"] and str(row["constructed"])}
        for row in session.connection().execute(query.order_by(FacilityRow.id)).mappings()
    }


def destination(
    session: Session, airport: AirportRow, stored: Mapping[str, StoredRow]
) -> Destination:
    scenario = find_default(session, ScenarioRow, airport)
    documents = session.scalars(select(ScenarioRow.document).filter_by(airport_id=airport.id))
    facilities = [_facility(row) for row in stored.values()]
    return Destination(
        airport.code,
        facilities,
        scenario_from_dict(scenario.document) if scenario else None,
        [name for document in documents for name in document.get("actions", ())],
        remembered_codes(session),
    )


def _facility(row: StoredRow) -> Facility:
    values = {field.name: row[field.name] for field in fields(Facility)}
    values["constructed"] = row["constructed"] and PartialDate.parse(row["constructed"])
    return Facility(**values)
