"""Airports' conditions, in a fixed number of queries however many airports and records."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import Text, select, type_coerce
from sqlalchemy.orm import Session

from keelplan.airports.tables import AirportRow, FacilityRow, InspectionRow, WorkRow
from keelplan.files.scenario_document import scenario_from_dict
from keelplan.network.records import Facility
from keelplan.planning.scenario import Scenario, paper_scenario
from keelplan.scenarios.tables import ScenarioRow
from keelplan.store.columns import now
from keelplan_frontend.condition.airport import AirportCondition, airport_condition
from keelplan_frontend.stored.memo import Memo

MAX_KEPT_FACILITIES = 60_000

_conditions = Memo[AirportCondition](MAX_KEPT_FACILITIES, lambda found: len(found.facilities))


def load_condition(session: Session, airport: AirportRow) -> AirportCondition:
    return load_conditions(session, [airport])[airport.id]


def load_conditions(
    session: Session, airports: Sequence[AirportRow]
) -> dict[int, AirportCondition]:
    """By airport id. Facilities come without their shapes and attributes."""
    scenarios = _default_scenarios(session, [airport.id for airport in airports])
    versions = {one.id: (records_version(one), scenarios[one.id]) for one in airports}
    found = {key: kept for key in versions if (kept := _conditions.find(key, versions[key]))}
    if missing := versions.keys() - found.keys():
        for key, condition in _read(session, missing, scenarios).items():
            found[key] = _conditions.keep(key, versions[key], condition)
    return found


def records_version(airport: AirportRow) -> object:
    """With the moment, since a revision's number recurs after a rollback or a restore."""
    return airport.revision, airport.revised_at


def _default_scenarios(session: Session, airport_ids: Collection[int]) -> dict[int, Scenario]:
    query = select(ScenarioRow.airport_id, ScenarioRow.document).where(ScenarioRow.is_default)
    rows = session.execute(query.where(ScenarioRow.airport_id.in_(airport_ids)))
    own = {airport_id: scenario_from_dict(document) for airport_id, document in rows}
    return dict.fromkeys(airport_ids, paper_scenario(now().year + 1)) | own


def _read(
    session: Session, airport_ids: Collection[int], scenarios: dict[int, Scenario]
) -> dict[int, AirportCondition]:
    row = FacilityRow
    fields = (row.facility_id, row.branch, row.surface, row.area_m2, row.use, row.location)
    query = select(row.id, row.airport_id, *fields, row.constructed, row.state, row.age_in_state)
    facilities, names = defaultdict(list), {}
    for key, airport_id, *values in _rows(session, query.order_by(row.id), row, airport_ids):
        facilities[airport_id].append(Facility(*values))
        names[key] = (airport_id, values[0])

    def dated(table: type[InspectionRow] | type[WorkRow], value: Any) -> dict[int, list[Any]]:
        query = select(table.facility_key, type_coerce(table.date, Text), value)
        records = defaultdict(list)
        for key, day, what in _rows(session, query, table, airport_ids):
            if named := names.get(key):  # Unless it was added between the queries.
                records[named[0]].append((named[1], day, what))
        return records

    inspections, work = dated(InspectionRow, InspectionRow.pci), dated(WorkRow, WorkRow.action)
    return {
        key: airport_condition(facilities[key], inspections[key], work[key], scenarios[key])
        for key in airport_ids
    }


def _rows(session: Session, query: Any, table: Any, ids: Collection[int]) -> Sequence[Any]:
    return session.connection().execute(query.where(table.airport_id.in_(ids))).all()
