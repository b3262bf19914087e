"""A network folder: an airport's records, with its scenario and model if it has them."""

import csv
import io
import json
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from keelplan.deterioration.model import Model
from keelplan.files.model_json import read_model
from keelplan.files.scenario_toml import read_scenario
from keelplan.files.text import read_text
from keelplan.network.dates import PartialDate
from keelplan.network.records import Attribute, Facility, Inspection, Network, Work
from keelplan.notices import InputError, Notice, refuse_if_any
from keelplan.planning.scenario import Scenario

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Folder:
    """What a network folder holds."""

    network: Network
    scenario: Scenario | None = None
    model: Model | None = None
    warnings: tuple[Notice, ...] = ()


def read_folder(
    path: Path | str, *, scenario: Path | str | None = None, model: Path | str | None = None
) -> Folder:
    """Read a network folder; `scenario` and `model` name files that replace the folder's own.

    Raises one `InputError` with the errors of all the files.
    """
    folder = Path(path)
    errors: list[Notice] = []

    def attempt(read: Callable[[Path], T], name: str, given: Path | str | None = None) -> T | None:
        if given is None and not (folder / name).exists():
            return None
        try:
            return read(Path(given or folder / name))
        except InputError as error:
            errors.extend(error.notices)
            return None

    shapes = attempt(lambda file: json.loads(read_text(file)), "shapes.geojson") or {}
    shape_of = {
        feature["properties"]["facility_id"]: feature["geometry"]
        for feature in shapes.get("features", ())
    }
    airport = attempt(lambda file: tomllib.loads(read_text(file)), "airport.toml") or {}
    facilities = attempt(_rows, "facilities.csv", folder / "facilities.csv") or []
    network = Network(
        tuple(_facility(row, shape_of.get(row["facility_id"])) for row in facilities),
        tuple(
            Inspection(row["facility_id"], PartialDate.parse(row["date"]), float(row["pci"]))
            for row in attempt(_rows, "inspections.csv") or ()
        ),
        tuple(
            Work(row["facility_id"], PartialDate.parse(row["date"]), row["action"])
            for row in attempt(_rows, "work.csv") or ()
        ),
        airport.get("name"),
        airport.get("simulated", False),
    )
    found_scenario = attempt(read_scenario, "scenario.toml", scenario)
    found_model = attempt(read_model, "model.json", model)
    refuse_if_any(errors)
    return Folder(network, found_scenario, found_model)


def _rows(path: Path) -> list[dict[str, str]]:
    rows = csv.DictReader(io.StringIO(read_text(path)))
    return [{name: text for name, text in row.items() if text} for row in rows]


def _facility(row: dict[str, str], shape: dict[str, object] | None) -> Facility:
    return Facility(
        row.pop("facility_id"),
        row.pop("branch"),
        row.pop("surface"),
        float(row.pop("area_m2")),
        row.pop("use", None),
        row.pop("location", None),
        PartialDate.parse(row.pop("constructed")) if "constructed" in row else None,
        int(row.pop("state")) if "state" in row else None,
        int(row.pop("age_in_state")) if "age_in_state" in row else None,
        {name: _attribute(text) for name, text in row.items()},
        shape,
    )


def _attribute(text: str) -> Attribute:
    try:
        return float(text)
    except ValueError:
        return text
