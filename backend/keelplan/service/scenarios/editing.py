"""Storing a scenario or a model that a request has sent, once its reader accepts it."""

from typing import Any

from sqlalchemy.orm import Session

from keelplan.files.model_json import model_from_dict, model_to_dict
from keelplan.files.scenario_document import scenario_from_dict, scenario_to_dict
from keelplan.service.airports.service import claim
from keelplan.service.airports.tables import AirportRow
from keelplan.service.scenarios.schemas import DocumentBody
from keelplan.service.scenarios.service import Row, add_document, edit_document, free_name
from keelplan.service.scenarios.tables import ModelRow, NamedDocument


def add_from_body(
    session: Session, table: type[Row], airport: AirportRow, body: DocumentBody
) -> Row:
    row = table()
    row.document = _checked(row, body.document)
    row.name = body.name or free_name(session, table, airport, table.log_kind.title())
    return add_document(session, airport, row, default=body.is_default)


def edit_from_body(
    session: Session,
    airport: AirportRow,
    row: NamedDocument,
    body: DocumentBody,
    version: int | None,
    *,
    whole: bool,
) -> None:
    """Unless the body is the `whole` document, its keys replace their own; null removes one."""
    claim(session, airport, row, version)
    document = _checked(row, body.document if whole else row.document | body.document)
    edit_document(session, airport, row, name=body.name, document=document, default=body.is_default)


def _checked(row: NamedDocument, document: dict[str, Any]) -> dict[str, Any]:
    given = {key: value for key, value in document.items() if value is not None}
    if isinstance(row, ModelRow):
        return model_to_dict(model_from_dict(given))
    return scenario_to_dict(scenario_from_dict(given))
