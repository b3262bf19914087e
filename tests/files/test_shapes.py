import json
import sqlite3
import struct
from contextlib import closing

import pytest

from tests.files.forms import (
    DEGREES,
    UTM_16N,
    as_geojson,
    as_geopackage,
    as_zip,
    column,
    faults,
    read,
    rectangle,
    shapefile_parts,
    warned,
)

ROWS = [["section", "branch"], ["a", "Süd"], ["b", "Süd"], ["c", "Süd"]]
NAMED_UTM = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32616"}}

# 76 km from the zone's central meridian, UTM's scale is 0.9996 * (1 + (76 / 6371)² / 2).
TRUE_M2 = 100 * 50 / (0.9996 * (1 + (76 / 6371) ** 2 / 2)) ** 2


@pytest.mark.parametrize(
    "make",
    [
        lambda: as_geojson(ROWS, UTM_16N, crs=NAMED_UTM),
        lambda: as_zip(shapefile_parts(ROWS, UTM_16N, 32616)),
        lambda: as_zip(shapefile_parts(ROWS, UTM_16N, 32616, "cp1252")),
        lambda: as_geopackage(ROWS, UTM_16N, 32616),
    ],
)
def test_projected_shapes_come_to_the_globe_and_give_the_area(make):
    reading = read(make(), "layer")
    assert column(reading, "facilities", "area_m2") == pytest.approx([TRUE_M2] * 3, rel=1e-5)
    assert column(reading, "facilities", "branch") == ["Süd"] * 3
    corner = reading.facilities[0].values["shape"]["coordinates"][0][0]
    assert corner == pytest.approx([-87.917, 41.980], abs=1e-3)


def test_a_system_in_feet_gives_square_metres():
    rings = [rectangle(1_100_000, 1_936_000 + 500 * n, 1000, 100) for n in range(3)]
    reading = read(as_zip(shapefile_parts(ROWS, rings, 3435)), "layer.zip")
    assert column(reading, "facilities", "area_m2") == pytest.approx([9290.3] * 3, rel=1e-4)


def test_a_missing_coordinate_system_is_asked_for():
    layer = as_zip(shapefile_parts(ROWS, UTM_16N, None))
    assert {code for code, *_ in faults(read(layer, "layer.zip"))} == {"invalid_shape"}
    given = read(layer, "layer.zip", crs="EPSG:32616")
    assert column(given, "facilities", "area_m2")[0] == pytest.approx(TRUE_M2, rel=1e-5)
    assert faults(read(layer, "layer.zip", crs="Mars")) == [("unknown_crs", None, None)]


def test_holes_are_taken_off_and_pieces_are_added_up():
    layer = json.loads(as_geojson([["section"], ["a"], ["b"], ["b"]], UTM_16N, crs=NAMED_UTM))
    layer["features"][0]["geometry"]["coordinates"].append(rectangle(424_010, 4_648_010, 50, 25))
    areas = column(read(json.dumps(layer)), "facilities", "area_m2")
    assert areas == pytest.approx([0.75 * TRUE_M2, 2 * TRUE_M2], rel=1e-5)


def test_shapes_prove_a_bare_area_s_unit_and_query_a_wrong_one():
    def layer(header):
        return as_geojson([["section", header], ["a", 53_850]], UTM_16N[:1], crs=NAMED_UTM)

    proven = read(layer("Area"))
    assert column(proven, "facilities", "area_m2") == [pytest.approx(53_850 * 0.3048**2)]
    assert "area_unit_assumed" in warned(proven)
    assert "implausible_area" in warned(read(layer("area_m2")))


def test_a_layer_of_shapes_joins_a_table():
    table = "section,branch,surface\na,B,AC\nb,B,AC"
    reading = read(
        as_geojson([["section"], ["A"], ["b"], ["z"]], DEGREES), "s.json", "t.csv", table
    )
    assert [each.shape["coordinates"][0] for each in reading.network().facilities] == DEGREES[:2]
    assert "unknown_facility" in warned(reading)


def test_shapes_as_text_in_a_table():
    ring = ", ".join(f"{x} {y}" for x, y in UTM_16N[0])
    reading = read(f'section,WKT\na,"POLYGON (({ring}))"\nb,POLYGON ((1 2', crs="EPSG:32616")
    assert reading.facilities[0].values["area_m2"] == pytest.approx(TRUE_M2, rel=1e-5)
    assert faults(reading) == [("invalid_shape", 3, None)]


def test_a_feature_with_no_polygon_is_one_bad_row():
    rows = [["section", "branch", "surface"], ["a", "B", "AC"], ["b", "B", "AC"]]
    reading = read(as_geojson(rows, [DEGREES[0], None]))
    assert (faults(reading), reading.gaps) == ([("missing_value", 2, None)], ())


@pytest.mark.parametrize(
    ("declared", "name"), [("88591", "Süd"), ("ISO 88592", "Łódź"), ("System", "Süd")]
)
def test_code_pages_as_gis_programs_name_them(declared, name):
    parts = shapefile_parts([ROWS[0], ["a", name]], UTM_16N[:1], 32616, "iso8859-2")
    reading = read(as_zip({**parts, "layer/sections.cpg": declared}), "layer.zip")
    assert column(reading, "facilities", "branch") == [name]
    assert ("encoding_assumed" in warned(reading)) == (declared == "System")


@pytest.mark.parametrize("header", ["Last_Inspection_Date", "LastInspectionDate"])
def test_the_date_of_inspection_under_a_name_cut_short(header):
    rows = [["section", header, "pci"], ["a", "2024-05-01", 80]]
    reading = read(as_zip(shapefile_parts(rows, UTM_16N[:1], 32616)), "layer.zip")
    assert column(reading, "inspections", "date") == ["2024-05-01"]


def test_shapes_that_cannot_be_placed_are_not_blamed_on_a_missing_column():
    reading = read(as_zip(shapefile_parts(ROWS, UTM_16N, None)), "layer.zip")
    assert {code for code, _, _ in faults(reading)} == {"invalid_shape"}
    assert "area_m2" not in [gap.column for gap in reading.gaps]


@pytest.mark.parametrize(
    ("polygons", "words"),
    [
        ([[[[0, 0], [9, 1], [9, 0], [0, 3], [0, 0]]]], "crosses itself"),
        ([[rectangle(0, 0, 9, 9), rectangle(20, 0, 2, 2)]], "hole that is not inside"),
        ([[rectangle(0, 0, 9, 9)], [rectangle(1, 1, 2, 2)]], "on one another"),
        ([[rectangle(0, 0, 9, 9), rectangle(1, 1, 2, 2)], [rectangle(9, 0, 9, 9)]], None),
    ],
)
def test_an_area_measured_on_a_flawed_shape_is_queried(polygons, words):
    degrees = [[[[x / 1e4, y / 1e4] for x, y in ring] for ring in rings] for rings in polygons]
    shape = {"type": "MultiPolygon", "coordinates": degrees}
    reading = read(json.dumps([{"properties": {"section": "a"}, "geometry": shape}]), "t.geojson")
    doubts = [each.message for each in reading.warnings if each.code == "doubtful_shape"]
    assert [words in message for message in doubts] == ([True] if words else [])


def altered_geopackage(script):
    with closing(sqlite3.connect(":memory:")) as db:
        db.deserialize(as_geopackage([ROWS[0], ["1", "RW"]], UTM_16N[:1], 32616))
        db.executescript(script)
        return read(db.serialize(), "t.gpkg")


def test_map_styles_are_not_records():
    reading = altered_geopackage("""
        CREATE TABLE layer_styles (id, styleQML);
        INSERT INTO layer_styles VALUES (1, '<qgis/>');
        INSERT INTO gpkg_contents VALUES ('layer_styles', 'attributes');""")
    assert column(reading, "facilities", "attributes") == [{}]


def test_a_layer_of_curves_is_told_what_to_export():
    ring = struct.pack("<BII8d", 1, 8, 4, 0, 0, 1, 1, 2, 0, 0, 0)
    blob = b"GP\0\1" + struct.pack("<iBII", 7, 1, 10, 1) + ring
    reading = altered_geopackage(f"UPDATE sections SET geom = x'{blob.hex()}'")
    assert "geometry type Polygon" in reading.errors[0].message
