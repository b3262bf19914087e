"""Airports' conditions, in a fixed number of queries however many airports and records."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields
from itertools import takewhile
from operator import itemgetter
from typing import Any

from sqlalchemy import Text, select, type_coerce
from sqlalchemy.orm import Session

from keelplan.airports.tables import AirportRow, FacilityRow, InspectionRow, WorkRow
from keelplan.files.scenario_document import scenario_from_dict
from keelplan.network.records import Facility
from keelplan.planning.scenario import Scenario, paper_scenario
from keelplan.scenarios.tables import ScenarioRow
from keelplan.store.columns import now
from keelplan_frontend.condition.airport import (
    AirportCondition,
    airport_condition,
    renewing_actions,
)
from keelplan_frontend.stored.memo import Memo

MAX_KEPT_FACILITIES = 60_000
_FACILITY_COLUMNS = [
    getattr(FacilityRow, field.name)
    for field in takewhile(lambda field: field.name != "attributes", fields(Facility))
]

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
        for key, condition in _read(session, {key: scenarios[key] for key in missing}).items():
            found[key] = _conditions.keep(key, versions[key], condition)
    return found


def load_branch(
    session: Session, airport: AirportRow, branch: str, scenario: Scenario
) -> AirportCondition:
    """One branch alone, which stays quick while someone is entering one record after another."""
    return _read(session, {airport.id: scenario}, branch)[airport.id]


def funded_ids(session: Session, airport: AirportRow) -> set[str]:
    query = select(FacilityRow.facility_id).filter_by(airport_id=airport.id, federally_funded=True)
    return set(session.scalars(query))


def records_version(airport: AirportRow) -> object:
    """With the moment, since a revision's number recurs after a rollback or a restore."""
    return airport.revision, airport.revised_at


def _default_scenarios(session: Session, airport_ids: Collection[int]) -> dict[int, Scenario]:
    query = select(ScenarioRow.airport_id, ScenarioRow.document).where(ScenarioRow.is_default)
    rows = session.execute(query.where(ScenarioRow.airport_id.in_(airport_ids)))
    own = {airport_id: scenario_from_dict(document) for airport_id, document in rows}
    return dict.fromkeys(airport_ids, paper_scenario(now().year + 1)) | own


def _read(
    session: Session, scenarios: Mapping[int, Scenario], branch: str | None = None
) -> dict[int, AirportCondition]:
    """Of the airports whose ids `scenarios` has."""

    def rows(table: Any, *columns: Any) -> Sequence[Any]:
        query = select(*columns).where(table.airport_id.in_(scenarios))
        if table is WorkRow:
            majors = set().union(*map(renewing_actions, scenarios.values()))
            query = query.where(WorkRow.action.in_(majors))
        if branch is not None:
            query = query if table is FacilityRow else query.join_from(table, FacilityRow)
            query = query.where(FacilityRow.branch == branch)
        return session.connection().execute(query).all()

    facilities, names = defaultdict(list), {}
    found = rows(FacilityRow, FacilityRow.id, FacilityRow.airport_id, *_FACILITY_COLUMNS)
    for key, airport_id, *values in sorted(found, key=itemgetter(0)):
        facilities[airport_id].append(Facility(*values))
        names[key] = (airport_id, values[0])

    def dated(table: Any, value: Any) -> dict[int, list[Any]]:
        records = defaultdict(list)
        for key, day, what in rows(table, table.facility_key, type_coerce(table.date, Text), value):
            if named := names.get(key):  # Unless it was added between the queries.
                records[named[0]].append((named[1], day, what))
        return records

    inspections, work = dated(InspectionRow, InspectionRow.pci), dated(WorkRow, WorkRow.action)
    return {
        key: airport_condition(facilities[key], inspections[key], work[key], scenario)
        for key, scenario in scenarios.items()
    }
