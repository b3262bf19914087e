"""Writing a network folder."""

import csv
import json
from collections.abc import Iterable, Sequence
from pathlib import Path

import tomli_w

from keelplan.files.folder import Folder
from keelplan.files.model_json import model_to_json
from keelplan.files.scenario_toml import scenario_to_toml

_FACILITY_COLUMNS = (
    *("facility_id", "branch", "surface", "area_m2", "use", "location"),
    *("constructed", "state", "age_in_state"),
)


def write_folder(folder: Folder, path: Path | str) -> None:
    """Write the files that `read_folder` reads back as `folder`."""
    target, network = Path(path), folder.network
    target.mkdir(parents=True, exist_ok=True)
    extras = list(dict.fromkeys(name for each in network.facilities for name in each.attributes))
    _write_csv(
        target / "facilities.csv",
        [*_FACILITY_COLUMNS, *extras],
        (
            [
                *(getattr(each, name) for name in _FACILITY_COLUMNS),
                *map(each.attributes.get, extras),
            ]
            for each in network.facilities
        ),
    )
    _write_csv(
        target / "inspections.csv",
        ["facility_id", "date", "pci"],
        ([each.facility_id, each.date, each.pci] for each in network.inspections),
    )
    _write_csv(
        target / "work.csv",
        ["facility_id", "date", "action", "quantity", "cost"],
        ([w.facility_id, w.date, w.action, w.quantity, w.cost] for w in network.work),
    )
    features = [
        {"type": "Feature", "properties": {"facility_id": each.facility_id}, "geometry": each.shape}
        for each in network.facilities
        if each.shape
    ]
    texts = {
        "shapes.geojson": features
        and json.dumps({"type": "FeatureCollection", "features": features}),
        "airport.toml": network.name
        and tomli_w.dumps({"name": network.name, "simulated": network.simulated}),
        "scenario.toml": folder.scenario and scenario_to_toml(folder.scenario),
        "model.json": folder.model and json.dumps(model_to_json(folder.model), indent=2),
    }
    for name, text in texts.items():
        if text:
            (target / name).write_text(text, encoding="utf-8")


def _write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows([header, *rows])
