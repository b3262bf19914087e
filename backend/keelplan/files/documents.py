"""The files that come with records: the scenario, the model, the airport's name and a mapping."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import tomli_w

from keelplan.deterioration.model import Model
from keelplan.files.mapping import ImportMapping
from keelplan.files.mapping_toml import parse_mapping
from keelplan.files.model_json import parse_model
from keelplan.files.model_names import respelled
from keelplan.files.scenario_toml import parse_scenario
from keelplan.files.sources import Source
from keelplan.files.tables.cells import text_of
from keelplan.files.text import decode
from keelplan.files.toml_text import parse_toml
from keelplan.network.actions import PAPER_ACTIONS
from keelplan.network.records import Network
from keelplan.notices import InputError, Notice
from keelplan.planning.scenario import Scenario

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Documents:
    scenario: Scenario | None = None
    model: Model | None = None
    name: str | None = None
    simulated: bool = False
    scenario_source: Source | None = None
    """For placing, by row, the faults that only the records bring to light."""


def read_documents(sources: Mapping[str, Source]) -> tuple[Documents, list[Notice]]:
    """`sources` go by their names in a network folder. Gives what could be read, and the errors."""
    errors: list[Notice] = []

    def attempt(name: str, read: Callable[[Source], T]) -> T | None:
        try:
            return read(sources[name]) if name in sources else None
        except InputError as error:
            errors.extend(error.notices)
            return None

    scenario = attempt(
        "scenario.toml", lambda source: parse_scenario(_text(source), file=source.name)
    )
    model = attempt("model.json", lambda source: parse_model(source.content, source.name))
    if model:
        model = respelled(model, scenario.actions if scenario else PAPER_ACTIONS)
    name, simulated = attempt("airport.toml", _airport) or (None, False)
    return Documents(scenario, model, name, simulated, sources.get("scenario.toml")), errors


def read_mapping(source: Source) -> ImportMapping:
    return parse_mapping(_text(source), file=source.name)


def airport_to_toml(network: Network) -> str:
    """Empty where there is nothing to say."""
    facts = {"name": network.name, "simulated": network.simulated}
    return tomli_w.dumps({key: value for key, value in facts.items() if value})


def _text(source: Source) -> str:
    return decode(source.content, file=source.name)


def _airport(source: Source) -> tuple[str | None, bool]:
    facts = parse_toml(_text(source), file=source.name)
    name, simulated = facts.pop("name", ""), facts.pop("simulated", False)
    if facts or not isinstance(name, str) or not isinstance(simulated, bool):
        message = 'The file may hold only `name = "..."` and `simulated = true`.'
        raise InputError.single("invalid_airport", message, file=source.name)
    return text_of(name)[:200] or None, simulated
