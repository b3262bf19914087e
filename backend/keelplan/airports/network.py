"""A stored airport as the engine's `Network`."""

from dataclasses import fields

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.airports.tables import AirportRow, FacilityRow, InspectionRow, WorkRow
from keelplan.network.records import Distress, Facility, Inspection, Network, Work

_FACILITY_COLUMNS = [
    getattr(FacilityRow, field.name)
    for field in fields(Facility)
    if hasattr(FacilityRow, field.name)
]


def load_network(session: Session, airport: AirportRow) -> Network:
    """Records come in the order they were stored, so an airport plans as its folder does."""
    # Facilities are read last and the rest is held to them, so that a facility added or deleted
    # between the queries leaves no record without its facility.
    inspections, work = _inspections(session, airport), _work(session, airport)
    facilities = _facilities(session, airport)
    known = {facility.facility_id for facility in facilities}
    return Network(
        facilities,
        tuple(one for one in inspections if one.facility_id in known),
        tuple(one for one in work if one.facility_id in known),
        name=airport.name,
        simulated=airport.simulated,
    )


def _facilities(session: Session, airport: AirportRow) -> tuple[Facility, ...]:
    query = select(*_FACILITY_COLUMNS).where(FacilityRow.airport_id == airport.id)
    rows = session.execute(query.order_by(FacilityRow.id)).mappings()
    return tuple(Facility(**row) for row in rows)


def _inspections(session: Session, airport: AirportRow) -> tuple[Inspection, ...]:
    row = InspectionRow
    query = select(FacilityRow.facility_id, row.date, row.pci, row.distresses).join(row.facility)
    rows = session.execute(query.where(row.airport_id == airport.id).order_by(row.id))
    return tuple(
        Inspection(facility_id, date, pci, tuple(Distress(**one) for one in distresses))
        for facility_id, date, pci, distresses in rows
    )


def _work(session: Session, airport: AirportRow) -> tuple[Work, ...]:
    row = WorkRow
    query = select(FacilityRow.facility_id, row.date, row.action, row.quantity, row.cost)
    query = query.join(row.facility).where(row.airport_id == airport.id).order_by(row.id)
    return tuple(Work(*values) for values in session.execute(query))
