"""Airports' conditions, in a fixed number of queries however many airports and records."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any

from sqlalchemy import ColumnElement, Text, cast, func, select, type_coerce
from sqlalchemy.orm import Session

from keelplan.airports.tables import AirportRow, FacilityRow, InspectionRow, WorkRow
from keelplan.files.scenario_document import scenario_from_dict
from keelplan.network.dates import PartialDate
from keelplan.network.records import Facility
from keelplan.planning.scenario import Scenario, paper_scenario
from keelplan.scenarios.tables import ScenarioRow
from keelplan.store.columns import now
from keelplan_frontend.condition.airport import (
    AirportCondition,
    renewing_actions,
)
from keelplan_frontend.condition.facilities import FacilityCondition, facility_condition
from keelplan_frontend.stored.memo import Memo

MAX_KEPT_FACILITIES = 40_000
_FACILITY_COLUMNS = (
    *(FacilityRow.facility_id, FacilityRow.branch, FacilityRow.surface, FacilityRow.area_m2),
    *(FacilityRow.use, FacilityRow.location, type_coerce(FacilityRow.constructed, Text)),
    *(FacilityRow.state, FacilityRow.age_in_state),
)
_RATING = (
    type_coerce(InspectionRow.date, Text) + "=" + func.coalesce(cast(InspectionRow.pci, Text), "")
)
_INSPECTIONS = (
    select(func.aggregate_strings(_RATING, " "))
    .where(InspectionRow.facility_key == FacilityRow.id)
    .scalar_subquery()
)
"""A facility's inspections as `2019-06=78 2022=71`: far quicker to fetch than a row for each."""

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
    wanted = [
        FacilityRow.airport_id.in_(scenarios),
        *([FacilityRow.branch == branch] if branch else []),
    ]
    renewals = _renewals(session, scenarios, wanted)
    query = select(FacilityRow.id, FacilityRow.airport_id, _INSPECTIONS, *_FACILITY_COLUMNS)
    found: dict[int, list[FacilityCondition]] = {key: [] for key in scenarios}
    for row in session.connection().execute(query.where(*wanted).order_by(FacilityRow.id)).all():
        key, airport_id = row[:2]
        min_pci = scenarios[airport_id].min_pci
        found[airport_id].append(_condition(row[2:], renewals.get(key, ()), min_pci))
    return {key: AirportCondition(found[key], scenarios[key]) for key in scenarios}


def _renewals(
    session: Session, scenarios: Mapping[int, Scenario], wanted: Sequence[ColumnElement[bool]]
) -> dict[int, tuple[str, ...]]:
    """The dates of major work, by the facility's row."""
    majors = {key: renewing_actions(scenario) for key, scenario in scenarios.items()}
    query = select(
        WorkRow.facility_key, WorkRow.airport_id, WorkRow.action, type_coerce(WorkRow.date, Text)
    )
    query = query.join(WorkRow.facility).where(
        *wanted, WorkRow.action.in_(set().union(*majors.values()))
    )
    dates: dict[int, tuple[str, ...]] = {}
    for key, airport_id, action, day in session.connection().execute(query).all():
        if action in majors[airport_id]:
            dates[key] = (*dates.get(key, ()), day)
    return dates


@lru_cache(maxsize=MAX_KEPT_FACILITIES)
def _condition(
    row: tuple[Any, ...], renewals: tuple[str, ...], min_pci: tuple[int, ...]
) -> FacilityCondition:
    """Kept by content, so that after an edit only the facility that changed is worked out again."""
    inspections, facility_id, branch, surface, area_m2, use, location, built, state, age = row
    constructed = PartialDate.parse(built) if built else None
    facility = Facility(
        facility_id, branch, surface, area_m2, use, location, constructed, state, age
    )
    pairs = (one.split("=") for one in (inspections or "").split())
    ratings = [(day, float(pci) if pci else None) for day, pci in pairs]
    return facility_condition(facility, ratings, renewals, min_pci)
