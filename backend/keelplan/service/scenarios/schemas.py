"""Scenarios and models in requests and responses: a file's keys, beside a name."""

from datetime import datetime
from typing import Any, Self

from pydantic import ConfigDict

from keelplan.files.scenario_document import ScenarioDocument
from keelplan.service.api.bodies import KEPT, Name, RecordBody, Shown
from keelplan.service.scenarios.tables import NamedDocument


class DocumentBody(RecordBody):
    """Every other field is a key of the document, and is checked as the file's would be."""

    model_config = ConfigDict(extra="allow")
    read_only = ("id", "created_at", "updated_at", "fitted_revision")

    name: Name = KEPT
    is_default: bool | None = None

    @property
    def document(self) -> dict[str, Any]:
        return self.model_extra or {}


def _describe_scenario_keys(schema: dict[str, Any]) -> None:
    keys = ScenarioDocument.model_json_schema()
    schema["properties"] |= _inlined(keys["properties"], keys["$defs"])


def _inlined(schema: Any, definitions: dict[str, Any]) -> Any:
    if isinstance(schema, list):
        return [_inlined(part, definitions) for part in schema]
    if not isinstance(schema, dict):
        return schema
    if "$ref" in schema:
        return _inlined(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    return {key: _inlined(part, definitions) for key, part in schema.items()}


class ScenarioBody(DocumentBody):
    """The keys of scenario.toml. Whatever a new scenario leaves out is its preset's."""

    model_config = ConfigDict(json_schema_extra=_describe_scenario_keys)


class ModelBody(DocumentBody):
    """The keys of model.json: `durations`, and whatever its fit says about them."""


class DocumentOut(Shown):
    model_config = ConfigDict(extra="allow")

    name: str
    is_default: bool
    created_at: datetime
    updated_at: datetime

    @classmethod
    def of(cls, row: NamedDocument) -> Self:
        return cls.model_validate(row.document | {n: getattr(row, n) for n in cls.model_fields})


class ScenarioOut(DocumentOut):
    """With the keys of scenario.toml."""


class ModelOut(DocumentOut):
    """With the keys of model.json."""

    fitted_revision: int | None
