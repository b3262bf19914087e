"""One table, saved in each of the forms that users bring. Keelplan's own writers are not used."""

import csv
import io
import json
import sqlite3
import struct
import zipfile
from contextlib import closing
from datetime import date

from keelplan.files.mapping import ImportMapping
from keelplan.files.reader import Setting, read_files
from keelplan.files.reading_json import reading_to_dict
from keelplan.files.sources import Source

TODAY = date(2025, 1, 15)


def read(content, name="table.csv", *more, **mapping):
    """`more` is pairs of a further name and content."""
    files = [(name, content), *zip(more[::2], more[1::2], strict=True)]
    sources = [Source(n, c.encode() if isinstance(c, str) else c) for n, c in files]
    return read_files(sources, ImportMapping(**mapping), Setting(TODAY))


def records(reading):
    assert reading.errors == ()
    document = reading_to_dict(reading)
    return {kind: document[kind] for kind in ("facilities", "inspections", "work")}


def column(reading, kind, name):
    return [record[name] for record in records(reading)[kind]]


def faults(reading):
    return [(notice.code, notice.row, notice.column) for notice in reading.errors]


def warned(reading):
    return {notice.code for notice in reading.warnings}


def as_csv(rows, separator=",", ending="\n", **options):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator=ending, **options).writerows(rows)
    return stream.getvalue()


def as_xlsx(sheets, adjust=lambda book: None):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    adjust(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def as_xls(sheets):
    import xlwt

    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="m/d/yyyy")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for position, value in enumerate(row):
                sheet.write(number, position, value, *([dated] if isinstance(value, date) else []))
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def as_html(rows):
    lines = ("".join(f"<td>{cell}&nbsp;</td>" for cell in row) for row in rows)
    return f"<html><body><table><tr>{'</tr><tr>'.join(lines)}</tr></table></body></html>"


def as_zip(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def rectangle(x, y, width, height):
    """A clockwise ring, as shapefiles want."""
    return [[x, y], [x, y + height], [x + width, y + height], [x + width, y], [x, y]]


def as_geojson(rows, rings, **members):
    header, *body = rows
    features = [
        {
            "type": "Feature",
            "properties": dict(zip(header, row, strict=True)),
            "geometry": ring and {"type": "Polygon", "coordinates": [ring]},
        }
        for row, ring in zip(body, rings, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, default=str)


def shapefile_parts(rows, rings, epsg, encoding="utf-8"):
    import pyproj
    import shapefile

    streams = {part: io.BytesIO() for part in ("shp", "shx", "dbf")}
    with shapefile.Writer(**streams, encoding=encoding) as writer:
        for name, value in zip(rows[0], rows[1], strict=True):
            kind = {str: ("C", 40), date: ("D", 8)}.get(type(value), ("N", 18, 6))
            writer.field(name[:10], *kind)
        for row, ring in zip(rows[1:], rings, strict=True):
            writer.poly([ring])
            writer.record(*row)
    parts = {f"layer/sections.{part}": stream.getvalue() for part, stream in streams.items()}
    if epsg:
        parts["layer/sections.prj"] = pyproj.CRS(epsg).to_wkt("WKT1_ESRI")
    return parts


def as_geopackage(rows, rings, epsg):
    import shapely

    names = ", ".join(f'"{name}"' for name in rows[0])
    with closing(sqlite3.connect(":memory:")) as db:
        db.executescript(f"""
            CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id,
                definition);
            INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'EPSG', {epsg}, '');
            CREATE TABLE gpkg_contents (table_name, data_type);
            INSERT INTO gpkg_contents VALUES ('sections', 'features');
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
            INSERT INTO gpkg_geometry_columns VALUES ('sections', 'geom', 7);
            CREATE TABLE sections (fid INTEGER PRIMARY KEY, geom, {names});""")
        for row, ring in zip(rows[1:], rings, strict=True):
            shape = shapely.Polygon(ring)
            blob = b"GP\0\3" + struct.pack("<i4d", 7, *shape.bounds) + shape.wkb
            values = [blob, *(str(cell) if isinstance(cell, date) else cell for cell in row)]
            db.execute(f"INSERT INTO sections VALUES (NULL{', ?' * len(values)})", values)
        db.commit()
        return db.serialize()


PAVER_XML = """<?xml version="1.0" encoding="utf-8"?>
<pavementData>
  <geospatialInspectionData inspectionDate="06/15/2021" units="English" level="SAMPLE">
    <inspectedElement inspectedElementID="1" size="5000" PID="TST::RW09::01">
      <inspectionData><PCIDistresses>
        <levelDistress distressCode="48" severity="L" quantity="120.5" />
        <levelDistress distressCode="57" severity="M" quantity="900" />
      </PCIDistresses></inspectionData>
    </inspectedElement>
    <inspectedElement inspectedElementID="1" size="5000" PID="TST::TWA::01" noDistresses="true" />
  </geospatialInspectionData>
  <geospatialInspectionData inspectionDate="06/15/2021" units="English" level="SECTION">
    <inspectedConditions PID="TST::RW09::01"><conditions>
      <levelCondition cndMeasure="PCI" condition="78" />
      <levelCondition cndMeasure="SCI" condition="1" />
    </conditions></inspectedConditions>
  </geospatialInspectionData>
</pavementData>
"""

TABLE = [
    ["facility_id", "branch", "surface", "area_m2", "constructed", "date", "pci"],
    ["007", "Piste Été", "PCC", 4114.1, date(1998, 6, 15), date(2022, 7, 3), 85.5],
    ["2E1", "Piste Été", "APC", 5293.9, date(2001, 11, 5), date(2023, 7, 23), 62],
    ["A-3", "Taxiway A", "AC", 4874, date(2005, 3, 2), date(2024, 8, 1), 100],
]
DEGREES = [rectangle(-87.9, 41.98 + n / 1000, 0.001, 0.0005) for n in range(3)]
UTM_16N = [rectangle(424_000, 4_648_000 + 100 * n, 100, 50) for n in range(3)]

FORMATS = {
    "t.csv": lambda: as_csv(TABLE).encode(),
    "t.xlsx": lambda: as_xlsx({"Notes": [["Read me"]], "Sections": TABLE}),
    "t.xls": lambda: as_xls({"Sections": TABLE, "Empty": []}),
    "html.xls": lambda: as_html(TABLE).encode(),
    "t.geojson": lambda: as_geojson(TABLE, DEGREES).encode(),
    "shapefile.zip": lambda: as_zip(shapefile_parts(TABLE, UTM_16N, 32616)),
    "t.gpkg": lambda: as_geopackage(TABLE, UTM_16N, 32616),
    "csv.zip": lambda: as_zip({"export/t.csv": as_csv(TABLE), "readme.txt": "Hello"}),
}
