"""/airports/{code}/inspections"""

from keelplan.service.airports.access import EditedAirport, ViewedAirport
from keelplan.service.airports.schemas import InspectionEdit, InspectionIn, InspectionOut
from keelplan.service.airports.tables import InspectionRow
from keelplan.service.api.dependencies import Db, RowId
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.routing import Router
from keelplan.service.api.versions import Versions
from keelplan.service.history import service as history
from keelplan.service.history.routes.filters import HistoryQuery

router = Router(prefix="/airports/{code}/inspections", tags=["inspections"])
show = InspectionOut.model_validate


@router.get("")
def list_inspections(
    session: Db, airport: ViewedAirport, where: HistoryQuery, paging: Paging
) -> Page[InspectionOut]:
    listing = history.list_history(session, InspectionRow, airport, where, paging.window)
    return paging.page(listing, show)


@router.post("", status_code=201)
def add_inspection(
    session: Db, airport: EditedAirport, body: InspectionIn, versions: Versions
) -> InspectionOut:
    return versions.created(show(history.add_inspection(session, airport, body)))


@router.get("/{inspection_id}")
def get_inspection(
    session: Db, airport: ViewedAirport, inspection_id: RowId, versions: Versions
) -> InspectionOut:
    return versions.answer(show(history.get_record(session, InspectionRow, airport, inspection_id)))


@router.put("/{inspection_id}", name="replace_inspection")
@router.patch("/{inspection_id}")
def edit_inspection(
    session: Db,
    airport: EditedAirport,
    inspection_id: RowId,
    body: InspectionEdit,
    versions: Versions,
) -> InspectionOut:
    inspection = history.get_record(session, InspectionRow, airport, inspection_id)
    history.edit_record(
        session, airport, inspection, body, versions.seen(body), whole=versions.whole
    )
    return versions.answer(show(inspection))


@router.delete("/{inspection_id}", status_code=204)
def delete_inspection(
    session: Db, airport: EditedAirport, inspection_id: RowId, versions: Versions
) -> None:
    inspection = history.get_record(session, InspectionRow, airport, inspection_id)
    history.delete_record(session, airport, inspection, versions.seen())
