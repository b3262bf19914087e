"""/airports/{code}/scenarios. `{scenario}` is an id or a name."""

from keelplan.service.airports.access import EditedAirport, ViewedAirport
from keelplan.service.api.dependencies import Db
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.routing import Router
from keelplan.service.api.versions import Versions
from keelplan.service.scenarios import service
from keelplan.service.scenarios.editing import add_from_body, edit_from_body
from keelplan.service.scenarios.schemas import ScenarioBody, ScenarioOut
from keelplan.service.scenarios.tables import ScenarioRow

router = Router(prefix="/airports/{code}/scenarios", tags=["scenarios"])


@router.get("")
def list_scenarios(session: Db, airport: ViewedAirport, paging: Paging) -> Page[ScenarioOut]:
    return paging.page(
        service.list_documents(session, ScenarioRow, airport, paging.window), ScenarioOut.of
    )


@router.post("", status_code=201)
def add_scenario(
    session: Db, airport: EditedAirport, body: ScenarioBody, versions: Versions
) -> ScenarioOut:
    return versions.created(ScenarioOut.of(add_from_body(session, ScenarioRow, airport, body)))


@router.get("/{scenario}")
def get_scenario(
    session: Db, airport: ViewedAirport, scenario: str, versions: Versions
) -> ScenarioOut:
    return versions.answer(
        ScenarioOut.of(service.get_document(session, ScenarioRow, airport, scenario))
    )


@router.put("/{scenario}", name="replace_scenario")
@router.patch("/{scenario}")
def edit_scenario(
    session: Db, airport: EditedAirport, scenario: str, body: ScenarioBody, versions: Versions
) -> ScenarioOut:
    row = service.get_document(session, ScenarioRow, airport, scenario)
    edit_from_body(session, airport, row, body, versions.seen(body), whole=versions.whole)
    return versions.answer(ScenarioOut.of(row))


@router.delete("/{scenario}", status_code=204)
def delete_scenario(session: Db, airport: EditedAirport, scenario: str, versions: Versions) -> None:
    row = service.get_document(session, ScenarioRow, airport, scenario)
    service.delete_document(session, airport, row, versions.seen())
