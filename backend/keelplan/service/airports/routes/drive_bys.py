"""/airports/{code}/drive-bys"""

from fastapi import APIRouter

from keelplan.service.airports import drive_bys
from keelplan.service.airports.access import EditedAirport, ViewedAirport
from keelplan.service.airports.fields import FirstDay
from keelplan.service.airports.schemas import DriveByEdit, DriveByIn, DriveByOut
from keelplan.service.api.dependencies import Db, RowId
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.versions import Versions

router = APIRouter(prefix="/airports/{code}/drive-bys", tags=["drive-bys"])
show = DriveByOut.model_validate


@router.get("")
def list_drive_bys(
    session: Db, airport: ViewedAirport, paging: Paging, since: FirstDay | None = None
) -> Page[DriveByOut]:
    return paging.page(drive_bys.list_drive_bys(session, airport, paging.window, since=since), show)


@router.post("", status_code=201)
def add_drive_by(
    session: Db, airport: EditedAirport, body: DriveByIn, versions: Versions
) -> DriveByOut:
    return versions.created(show(drive_bys.add_drive_by(session, airport, body)))


@router.get("/{drive_by_id}")
def get_drive_by(
    session: Db, airport: ViewedAirport, drive_by_id: RowId, versions: Versions
) -> DriveByOut:
    return versions.answer(show(drive_bys.get_drive_by(session, airport, drive_by_id)))


@router.put("/{drive_by_id}", name="replace_drive_by")
@router.patch("/{drive_by_id}")
def edit_drive_by(
    session: Db, airport: EditedAirport, drive_by_id: RowId, body: DriveByEdit, versions: Versions
) -> DriveByOut:
    drive_by = drive_bys.get_drive_by(session, airport, drive_by_id)
    seen = versions.seen(body)
    drive_bys.edit_drive_by(session, airport, drive_by, body, seen, whole=versions.whole)
    return versions.answer(show(drive_by))


@router.delete("/{drive_by_id}", status_code=204)
def delete_drive_by(
    session: Db, airport: EditedAirport, drive_by_id: RowId, versions: Versions
) -> None:
    drive_by = drive_bys.get_drive_by(session, airport, drive_by_id)
    drive_bys.delete_drive_by(session, airport, drive_by, versions.seen())
