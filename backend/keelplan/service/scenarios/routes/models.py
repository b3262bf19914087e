"""/airports/{code}/models. `{model}` is an id or a name."""

from keelplan.service.airports.access import EditedAirport, ViewedAirport
from keelplan.service.api.dependencies import Db
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.routing import Router
from keelplan.service.api.versions import Versions
from keelplan.service.scenarios import service
from keelplan.service.scenarios.editing import add_from_body, edit_from_body
from keelplan.service.scenarios.schemas import ModelBody, ModelOut
from keelplan.service.scenarios.tables import ModelRow

router = Router(prefix="/airports/{code}/models", tags=["models"])


@router.get("")
def list_models(session: Db, airport: ViewedAirport, paging: Paging) -> Page[ModelOut]:
    return paging.page(
        service.list_documents(session, ModelRow, airport, paging.window), ModelOut.of
    )


@router.post("", status_code=201)
def add_model(session: Db, airport: EditedAirport, body: ModelBody, versions: Versions) -> ModelOut:
    return versions.created(ModelOut.of(add_from_body(session, ModelRow, airport, body)))


@router.get("/{model}")
def get_model(session: Db, airport: ViewedAirport, model: str, versions: Versions) -> ModelOut:
    return versions.answer(ModelOut.of(service.get_document(session, ModelRow, airport, model)))


@router.put("/{model}", name="replace_model")
@router.patch("/{model}")
def edit_model(
    session: Db, airport: EditedAirport, model: str, body: ModelBody, versions: Versions
) -> ModelOut:
    row = service.get_document(session, ModelRow, airport, model)
    edit_from_body(session, airport, row, body, versions.seen(body), whole=versions.whole)
    return versions.answer(ModelOut.of(row))


@router.delete("/{model}", status_code=204)
def delete_model(session: Db, airport: EditedAirport, model: str, versions: Versions) -> None:
    row = service.get_document(session, ModelRow, airport, model)
    service.delete_document(session, airport, row, versions.seen())
