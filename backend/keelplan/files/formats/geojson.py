"""GeoJSON, and plain JSON lists of records such as `keelplan check --json` prints."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from keelplan.files.formats.geometry import projection_from
from keelplan.files.formats.grid import Grid, Opening
from keelplan.files.formats.layer import Feature, keep_layer
from keelplan.files.limits import MAX_CELLS, too_large
from keelplan.files.sources import FOLDER_DOCUMENTS, Source
from keelplan.notices import InputError, Notice

DOCUMENTS_MEMBER = "keelplan"
"""Carries an export's scenario and model: the text of each file, by its name."""

HISTORY_MEMBERS = ("inspections", "distresses", "work")
"""Lists of records that stand beside the features."""


def open_geojson(file: str, text: str, opening: Opening) -> None:
    document = _parse(file, text)
    if isinstance(document, list):
        document = {"features": document}
    elif document.get("type") == "Feature":
        document = {**document, "features": [document]}
    lists = {
        name: document[name]
        for name in ("features", "facilities", *HISTORY_MEMBERS)
        if isinstance(document.get(name), list)
    }
    if not lists or "spatialReference" in document:  # That is ArcGIS's own JSON.
        message = "This JSON is not a GeoJSON feature collection. Export the layer as GeoJSON."
        raise InputError.single("unsupported_format", message, file=file)
    projection = projection_from(_named_crs(document) or opening.mapping.crs, file)
    for name, items in lists.items():
        grid = Grid(file, None if name == "features" else name)
        keep_layer(grid, _features(items, grid), projection, opening)
    _keep_documents(file, document.get(DOCUMENTS_MEMBER), opening)


def _parse(file: str, text: str) -> Any:
    if text.count(",") > MAX_CELLS:
        raise too_large(f"{MAX_CELLS:,} cells", file)
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        message = f"The JSON is damaged or incomplete: {error.msg}. Export it again."
        raise InputError([Notice("damaged_file", message, file=file, row=error.lineno)]) from None
    except (RecursionError, ValueError):
        message = "The JSON nests too deeply, or holds a number of thousands of digits."
        raise InputError.single("too_deep", message, file=file) from None


def _named_crs(document: Mapping[str, Any]) -> str | None:
    crs = document.get("crs")
    details = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(details, dict):
        return crs if isinstance(crs, str) else None
    return f"EPSG:{details['code']}" if "code" in details else str(details.get("name") or "")


def _features(items: list[Any], grid: Grid) -> Iterator[Feature]:
    for number, item in enumerate(items, 1):
        is_feature = isinstance(item, dict) and ("properties" in item or "geometry" in item)
        properties = (item.get("properties") or {}) if is_feature else item
        if not isinstance(properties, dict):
            message = "This entry is not a feature with properties. Export the layer again."
            raise InputError([Notice("damaged_file", message, grid.file, grid.sheet, number)])
        flat = _flattened(properties)
        if is_feature and isinstance(item.get("id"), str | int):
            flat.setdefault("feature id", item["id"])
        yield number, flat, item.get("geometry") if is_feature else None


def _flattened(properties: dict[str, Any]) -> dict[str, Any]:
    nested = properties.get("attributes")
    every = {**properties, **nested} if isinstance(nested, dict) else properties
    return {name: value for name, value in every.items() if not isinstance(value, dict | list)}


def _keep_documents(file: str, texts: Any, opening: Opening) -> None:
    for name in FOLDER_DOCUMENTS:
        if isinstance(texts, dict) and isinstance(text := texts.get(name), str):
            opening.documents[name] = Source(f"{file}/{name}", text.encode(errors="replace"))
