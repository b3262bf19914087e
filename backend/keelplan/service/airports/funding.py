"""Marking pavement as federally funded. No plan depends on it, so it raises no revision."""

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from keelplan.notices import InputError
from keelplan.service.airports.service import lock_airport
from keelplan.service.airports.tables import AirportRow, FacilityRow
from keelplan.service.store.change_log import log_change


def mark_funded(session: Session, airport: AirportRow, branch: str | None, funded: bool) -> int:
    """Every facility of a branch or, with none named, of the airport. Gives how many changed."""
    lock_airport(session, airport)
    statement = update(FacilityRow).filter_by(airport_id=airport.id, federally_funded=not funded)
    if branch is not None:
        _require_branch(session, airport, branch)
        statement = statement.filter_by(branch=branch)
    statement = statement.values(federally_funded=funded, version=FacilityRow.version + 1)
    changed = session.scalars(statement.returning(FacilityRow.facility_id)).all()
    if changed:
        log_change(
            session,
            "changed",
            "funding",
            branch or "all branches",
            airport_id=airport.id,
            before={"federally_funded": not funded},
            after={"federally_funded": funded, "facilities": sorted(changed)},
        )
    return len(changed)


def _require_branch(session: Session, airport: AirportRow, branch: str) -> None:
    if not session.scalar(select(FacilityRow.id).filter_by(airport_id=airport.id, branch=branch)):
        message = f"{airport.code} has no branch {branch!r}."
        raise InputError.single("unknown_branch", message, column="branch")
