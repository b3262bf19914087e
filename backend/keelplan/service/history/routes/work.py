"""/airports/{code}/work"""

from dataclasses import replace

from keelplan.service.airports.access import EditedAirport, ViewedAirport
from keelplan.service.airports.schemas import WorkEdit, WorkIn, WorkOut
from keelplan.service.airports.tables import WorkRow
from keelplan.service.api.dependencies import Db, RowId
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.routing import Router
from keelplan.service.api.versions import Versions
from keelplan.service.history import service as history
from keelplan.service.history.routes.filters import HistoryQuery
from keelplan.service.scenarios.documents import default_scenario

router = Router(prefix="/airports/{code}/work", tags=["work"])
show = WorkOut.model_validate


@router.get("")
def list_work(
    session: Db,
    airport: ViewedAirport,
    where: HistoryQuery,
    paging: Paging,
    action: str | None = None,
) -> Page[WorkOut]:
    where = replace(where, action=action)
    return paging.page(history.list_history(session, WorkRow, airport, where, paging.window), show)


@router.post("", status_code=201)
def add_work(
    session: Db, airport: EditedAirport, body: WorkIn, versions: Versions, renew: bool = False
) -> WorkOut:
    """With `renew`, it gives the facility its new surface, and major work clears its `state`."""
    actions = default_scenario(session, airport).actions if renew else ()
    return versions.created(show(history.add_work(session, airport, body, actions)))


@router.get("/{work_id}")
def get_work(session: Db, airport: ViewedAirport, work_id: RowId, versions: Versions) -> WorkOut:
    return versions.answer(show(history.get_record(session, WorkRow, airport, work_id)))


@router.put("/{work_id}", name="replace_work")
@router.patch("/{work_id}")
def edit_work(
    session: Db,
    airport: EditedAirport,
    work_id: RowId,
    body: WorkEdit,
    versions: Versions,
    renew: bool = False,
) -> WorkOut:
    """With `renew`, work that gets another action or facility renews as new work would."""
    work = history.get_record(session, WorkRow, airport, work_id)
    history.edit_record(
        session, airport, work, body, versions.seen(body), whole=versions.whole, renews=renew
    )
    return versions.answer(show(work))


@router.delete("/{work_id}", status_code=204)
def delete_work(session: Db, airport: EditedAirport, work_id: RowId, versions: Versions) -> None:
    """If it renewed its facility, that gets back its earlier surface and `state`."""
    work = history.get_record(session, WorkRow, airport, work_id)
    history.delete_record(session, airport, work, versions.seen())
