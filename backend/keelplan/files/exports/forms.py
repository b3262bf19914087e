"""The three forms of export: a network folder, a workbook and GeoJSON."""

import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from keelplan.files.exports.guards import shape_cells
from keelplan.files.exports.records import RecordTables, document_texts
from keelplan.files.exports.sheets import LONGEST_CELL, Sheet, to_csv, to_xlsx
from keelplan.files.folder import Folder
from keelplan.files.formats.geojson import DOCUMENTS_MEMBER
from keelplan.files.formats.sheet import DOCUMENTS_SHEET


def folder_files(folder: Folder) -> dict[str, bytes]:
    tables = RecordTables(folder)
    files = {
        f"{sheet.name}.csv": to_csv(sheet) for sheet in (tables.facilities(), *tables.history())
    }
    features = [
        _feature({"facility_id": tables.guarded_id(each.facility_id)}, each.shape)
        for each in folder.network.facilities
        if each.shape
    ]
    if features:
        files["shapes.geojson"] = _json({"type": "FeatureCollection", "features": features})
    return files | {name: text.encode() for name, text in document_texts(folder).items()}


def to_zip(files: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def to_workbook(folder: Folder) -> bytes:
    tables = RecordTables(folder)
    facilities = tables.facilities()
    header, pieces = shape_cells([each.shape for each in folder.network.facilities])
    rows = ([*row, *shape] for row, shape in zip(facilities.rows, pieces, strict=True))
    sheets = [
        replace(facilities, header=[*facilities.header, *header], rows=rows),
        *tables.history(),
    ]
    documents = [
        [name, text[at : at + LONGEST_CELL]]
        for name, text in document_texts(folder).items()
        for at in range(0, len(text), LONGEST_CELL)
    ]
    if documents:
        sheets.append(Sheet(DOCUMENTS_SHEET, ["file", "text"], documents))
    return to_xlsx(sheets)


def to_geojson(folder: Folder) -> bytes:
    """A feature for each facility, with or without a shape. The history stands beside them."""
    tables = RecordTables(folder)
    described = zip(_records(tables.facilities()), folder.network.facilities, strict=True)
    return _json(
        {
            "type": "FeatureCollection",
            "features": [_feature(properties, each.shape) for properties, each in described],
            **{sheet.name: list(_records(sheet)) for sheet in tables.history()},
            DOCUMENTS_MEMBER: document_texts(folder),
        }
    )


def _records(sheet: Sheet) -> Iterator[dict[str, Any]]:
    return (dict(zip(sheet.header, row, strict=True)) for row in sheet.rows)


def _feature(properties: dict[str, Any], shape: Mapping[str, Any] | None) -> dict[str, Any]:
    return {"type": "Feature", "properties": properties, "geometry": shape}


def _json(document: dict[str, Any]) -> bytes:
    return json.dumps(document, ensure_ascii=False, allow_nan=False).encode()
