"""An airport's unrecorded work, without reading the whole history of every facility."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from keelplan.condition.columns import Dated
from keelplan.deterioration.history import unrecorded_work
from keelplan.deterioration.rises import LARGEST_NOISE, UnrecordedWork
from keelplan.planning.scenario import Scenario
from keelplan.service.airports.network import load_network
from keelplan.service.airports.tables import AirportRow, FacilityRow, InspectionRow, WorkRow
from keelplan.service.condition.service import read_dated
from keelplan.service.store.memo import MAX_KEPT_FACILITIES, Memo

Stamp = tuple[int, ...]
"""A facility's key, then figures that change whenever it or one of its records does."""

_found = Memo[dict[Stamp, list[UnrecordedWork]]](MAX_KEPT_FACILITIES, len)


def load_jumps(session: Session, airport: AirportRow, scenario: Scenario) -> list[UnrecordedWork]:
    """The engine judges only facilities that may have a jump, and have changed since it did."""
    inspections, work = (
        read_dated(session, table, table.airport_id == airport.id)[airport.id]
        for table in (InspectionRow, WorkRow)
    )
    stamps = _stamps(session, _suspects(inspections, work))
    version = (airport.created_at, scenario.min_pci, scenario.actions)
    known = _found.find(airport.id, version) or {}
    unseen = [stamp[0] for stamp in stamps.values() if stamp not in known]
    new = defaultdict(list)
    network = load_network(session, airport, unseen)
    for jump in unrecorded_work(network, scenario.min_pci, scenario.actions):
        new[jump.facility_id].append(jump)
    found = {stamps[name]: known.get(stamps[name], new[name]) for name in sorted(stamps)}
    return [jump for jumps in _found.keep(airport.id, version, found).values() for jump in jumps]


def _suspects(inspections: Dated, work: Dated) -> list[int]:
    """The keys of facilities with a large rise between two ratings, and no work dated between."""
    days = sorted({*inspections.days, *work.days})
    rated, worked = inspections.rated.among(days), np.sort(work.among(days).order)
    rated = rated.where(np.lexsort((rated.day, rated.times, rated.place)))
    between = worked.searchsorted(rated.order[1:], "right") - worked.searchsorted(rated.order[:-1])
    rises = np.diff(rated.pci) > LARGEST_NOISE - 1e-9
    keys = rated.place[1:][rises & (np.diff(rated.place) == 0) & (between <= 0)]
    return sorted(set(keys.tolist()))


def _stamps(session: Session, keys: Collection[int]) -> dict[str, Stamp]:
    """By facility id. An edit raises a version, and no id is used twice."""
    tallies = (
        select(tally).where(table.facility_key == FacilityRow.id).scalar_subquery()
        for table in (InspectionRow, WorkRow)
        for tally in (func.sum(table.version), func.sum(table.id))
    )
    query = select(FacilityRow.facility_id, FacilityRow.id, FacilityRow.version, *tallies)
    return {row[0]: row[1:] for row in session.execute(query.where(FacilityRow.id.in_(keys)))}
