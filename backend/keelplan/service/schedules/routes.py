"""/airports/{code}/schedules"""

from typing import Annotated

from fastapi import APIRouter, Depends

from keelplan.service.airports.access import EditedAirport, ViewedAirport
from keelplan.service.api.dependencies import Db, RowId
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.versions import Versions
from keelplan.service.schedules import service
from keelplan.service.schedules.firing import fire
from keelplan.service.schedules.schemas import Firing, ScheduleIn, ScheduleOut
from keelplan.service.schedules.tables import ScheduleRow
from keelplan.service.store.columns import now

router = APIRouter(prefix="/airports/{code}/schedules", tags=["schedules"])
show = ScheduleOut.model_validate


def _viewed_schedule(session: Db, airport: ViewedAirport, schedule_id: RowId) -> ScheduleRow:
    return service.get_schedule(session, airport, schedule_id)


Schedule = Annotated[ScheduleRow, Depends(_viewed_schedule)]


@router.get("")
def list_schedules(session: Db, airport: ViewedAirport, paging: Paging) -> Page[ScheduleOut]:
    return paging.page(service.list_schedules(session, airport, paging.window), show)


@router.post("", status_code=201)
def add_schedule(
    session: Db, airport: EditedAirport, body: ScheduleIn, versions: Versions
) -> ScheduleOut:
    return versions.created(show(service.add_schedule(session, airport, body)))


@router.get("/{schedule_id}")
def get_schedule(schedule: Schedule, versions: Versions) -> ScheduleOut:
    return versions.answer(show(schedule))


@router.put("/{schedule_id}", name="replace_schedule")
@router.patch("/{schedule_id}")
def edit_schedule(
    session: Db, airport: EditedAirport, schedule: Schedule, body: ScheduleIn, versions: Versions
) -> ScheduleOut:
    seen = versions.seen(body)
    service.edit_schedule(session, airport, schedule, body, seen, whole=versions.whole)
    return versions.answer(show(schedule))


@router.delete("/{schedule_id}", status_code=204)
def delete_schedule(
    session: Db, airport: EditedAirport, schedule: Schedule, versions: Versions
) -> None:
    service.delete_schedule(session, airport, schedule, versions.seen())


@router.get("/{schedule_id}/firings")
def list_firings(session: Db, schedule: Schedule, paging: Paging) -> Page[Firing]:
    """Newest first. A plan's `/changes?since=` its baseline says what changed, and why."""
    return paging.page(service.list_firings(session, schedule, paging.window), Firing.of)


@router.post("/{schedule_id}/firings", status_code=201)
def fire_schedule(session: Db, airport: EditedAirport, schedule: Schedule) -> Firing:
    """Fire it now, even if nothing has changed. Its own times stay as they are."""
    return Firing.of(fire(session, airport, schedule, now(), even_if_unchanged=True))
