"""What work does to its facility. It keeps what it replaced, in case it was recorded in error."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from keelplan.network.actions import Action, action_of
from keelplan.network.records import Work
from keelplan.service.airports.tables import WorkRow
from keelplan.service.scenarios.catalog import major_beyond
from keelplan.service.store.base import assign

_RENEWED = ("surface", "state", "age_in_state")


def renew(session: Session, work: WorkRow, actions: Iterable[Action]) -> None:
    """Apply stored work to its facility, unless later work there has overtaken it.

    The facility takes the action's new surface. A renewal also ends any stated condition, so that
    its history counts.
    """
    catalog = {action.name: action for action in actions}
    changing = [name for name, action in catalog.items() if action.renews or action.becomes]
    later = select(WorkRow.id).where(
        WorkRow.facility_key == work.facility_key,
        WorkRow.date > work.date,
        WorkRow.action.in_(changing) | major_beyond(catalog),
    )
    facility = work.facility
    action = action_of(Work(work.facility_id, work.date, work.action, major=work.major), catalog)
    if not action or not (action.renews or action.becomes) or session.scalar(later):
        return
    renewal = {
        "before": {name: getattr(facility, name) for name in _RENEWED},
        "surfaces": list(action.surfaces),
        "becomes": action.becomes,
        "keeps_state": not action.renews,
    }
    _keep(session, work.id, renewal)
    assign(facility, _after(renewal))
    session.flush()


def take_back_renewal(session: Session, work: WorkRow) -> bool:
    """Leave the facility as it would be without this work. Gives whether the work had renewed it.

    Later renewals are applied again, and whatever someone has edited since stays as they left it.
    """
    query = select(WorkRow.id, WorkRow.renewal).filter_by(facility_key=work.facility_key)
    query = query.where(WorkRow.renewal.is_not(None)).order_by(WorkRow.date, WorkRow.id)
    renewals = {key: renewal or {} for key, renewal in session.execute(query)}
    if work.id not in renewals:
        return False
    keys = list(renewals)
    was, would_be = _after(renewals[work.id]), renewals[work.id]["before"]
    for key in keys[keys.index(work.id) + 1 :]:
        later = renewals[key]
        replayed = later | {"before": _unless_edited(later["before"], was, would_be)}
        _keep(session, key, replayed)
        was, would_be = _after(later), _after(replayed)
    _keep(session, work.id, None)
    present = {name: getattr(work.facility, name) for name in _RENEWED}
    assign(work.facility, _unless_edited(present, was, would_be))
    return True


def _after(renewal: dict[str, Any]) -> dict[str, Any]:
    surface = renewal["before"]["surface"]
    if renewal["becomes"] and surface in renewal["surfaces"]:
        surface = renewal["becomes"]
    kept = renewal["before"] if renewal.get("keeps_state") else dict.fromkeys(_RENEWED)
    return {**kept, "surface": surface}


def _unless_edited(
    found: dict[str, Any], was: dict[str, Any], would_be: dict[str, Any]
) -> dict[str, Any]:
    """A state and its age go together."""
    condition = (
        would_be
        if found["state"] in (None, was["state"])
        and found["age_in_state"] in (None, was["age_in_state"])
        else found
    )
    surface = would_be if found["surface"] == was["surface"] else found
    return condition | {"surface": surface["surface"]}


def _keep(session: Session, work_id: int, renewal: dict[str, Any] | None) -> None:
    """Not through the row, whose version would rise though nobody has edited it."""
    session.connection().execute(update(WorkRow).filter_by(id=work_id).values(renewal=renewal))
