"""Other people's files, against counts and values taken from them with the standard library."""

import csv
import json
import re
from collections import Counter
from datetime import date
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from keelplan.files.folder import read_folder
from keelplan.files.mapping import ImportMapping
from keelplan.files.reader import read_files
from keelplan.files.sources import sources_at


@pytest.fixture
def saved(outside_data):
    return outside_data / "as-saved"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def load(path, **mapping):
    return read_folder(path, mapping=ImportMapping(**mapping)).network


def test_syracuse_folder(outside_data):
    network = load(outside_data / "syracuse")
    assert [len(network.facilities), len(network.inspections), len(network.work)] == [
        514,
        4320,
        708,
    ]
    assert network.facilities[0].attributes == {"class": "MA"}
    assert (str(network.inspections[0].date), str(network.work[0].date)) == ("1998-12", "1990")


def test_bloomington(saved):
    rows = rows_of(path := saved / "bloomington-survey.csv")
    network = load(path, defaults={"date": "2018", "surface": "AC"})
    assert len(network.facilities) == len(network.inspections) == 2844
    square_feet = {row["Section ID"]: float(row["True Area (Ft2)"]) for row in rows}
    areas = {each.facility_id: each.area_m2 / 0.3048**2 for each in network.facilities}
    assert areas == pytest.approx(square_feet)
    assert {i.facility_id: i.pci for i in network.inspections} == {
        row["Section ID"]: float(row["PCI"]) for row in rows
    }
    assert Counter(
        (d.type, d.severity, d.quantity) for i in network.inspections for d in i.distresses
    ) == Counter(
        (row["Distress Description"], row["Severity"], float(row["Quantity"]))
        for row in rows
        if row["Quantity"]
    )


def test_airport_history(saved):
    rows = rows_of(path := saved / "airport-pci-history.csv")
    lacking = {"defaults": {"surface": "AC", "area_m2": 1000, "branch": "Airside"}}
    network = load(path, accept_locations=True, **lacking)
    assert (len(network.facilities), len(network.inspections)) == (13, 58)
    assert [(i.facility_id, str(i.date), i.pci) for i in network.inspections] == [
        (row["section_id"], row["date"], float(row["pci"])) for row in rows
    ]
    located = {f.attributes["name"]: f.location for f in network.facilities if f.location}
    assert located == {"03C": "keel", "03W": "outband"}
    assert len(load(path, airport="MQJ", **lacking).inspections) == 20


def test_jakarta(saved):
    features = json.loads((path := saved / "jakarta-airside.geojson").read_text())["features"]
    network = load(path, columns={"branch": "Section"}, defaults={"date": "2025"})
    assert len(network.facilities) == 75
    assert [each.shape for each in network.facilities] == [each["geometry"] for each in features]
    assert Counter(each.surface for each in network.facilities) == {"PCC": 52, "AC": 21, "APC": 2}
    runway = network.facilities[0]
    assert (runway.facility_id, str(runway.constructed)) == ("07R/25L", "2024")
    # By the shoelace formula, with the length of a degree each way at 6.1 degrees south.
    (ring,) = features[0]["geometry"]["coordinates"][0]
    twice = sum(x1 * y2 - x2 * y1 for (x1, y1), (x2, y2) in pairwise(ring))
    assert runway.area_m2 == pytest.approx(abs(twice) / 2 * 110_686 * 110_587, rel=1e-4)


def test_ltpp(saved):
    rows = rows_of(path := saved / "ltpp-surveys.csv")
    lacking = {"surface": "AC", "area_m2": 557}
    network = load(path, columns={"branch": "PHYSICAL_ROAD_ID"}, defaults=lacking)
    assert len(network.facilities) == 327
    assert [(i.date.first_day, i.pci) for i in network.inspections] == [
        (date(*map(int, row["SURVEY_DATE"].split("/")[::-1])), float(row["PCI_SCORE"]))
        for row in rows
    ]


def test_syracuse_ratings(saved):
    rows = rows_of(path := saved / "syracuse-ratings-2005.csv")
    mapping = ImportMapping(
        columns={"pci": "overall", "work_date": "dateLastOverlay"},
        defaults={"surface": "AC", "action": "asphalt_overlay"},
        rating_max=10,
        length_unit="ft",
    )
    reading = read_files(sources_at(path), mapping)
    network = reading.network(leave_out_bad_rows=True)
    uses = Counter(row["streetID"] for row in rows)
    sound = {
        row["streetID"]: row
        for row in rows
        if uses[row["streetID"]] == 1
        and all(re.fullmatch("[1-9][0-9]*", row[name]) for name in ("length", "width", "overall"))
        and re.fullmatch(r"\d+[/.]\d\d", row["dateRated"])
        and "," not in row["dateLastOverlay"]
    }
    assert len(sound) > 4500
    found = {i.facility_id: (i.pci, i.date.month, i.date.year % 100) for i in network.inspections}
    areas = {each.facility_id: each.area_m2 for each in network.facilities}
    overlays = {each.facility_id: str(each.date) for each in network.work}
    for name, row in sound.items():
        assert found[name] == (
            10 * int(row["overall"]),
            *map(int, re.split("[/.]", row["dateRated"])),
        )
        assert areas[name] == pytest.approx(int(row["length"]) * int(row["width"]) * 0.3048**2)
        assert overlays.get(name, "") == row["dateLastOverlay"].strip()
    zero_widths = {number for number, row in enumerate(rows, 2) if row["width"] == "0"}
    assert {
        n.row for n in reading.errors if (n.code, n.column) == ("invalid_area", "width")
    } == zero_widths


def test_paver_xml(saved):
    tree = ElementTree.parse(path := saved / "paver-inspections.xml")
    network = load(path, defaults={"surface": "AC", "area_m2": 1000})
    sections = {tuple(each.get("PID").split("::")[1:]) for each in tree.iter("inspectedElement")}
    assert {(each.branch, each.facility_id) for each in network.facilities} == sections
    assert {each.pci for each in network.inspections} == {None}
    assert sorted(d.quantity for i in network.inspections for d in i.distresses) == sorted(
        float(each.get("quantity")) for each in tree.iter("levelDistress")
    )


def test_runway_list(saved):
    network = load(saved / "ord-runways.csv", columns={"branch": "le_ident"})
    assert (len(network.facilities), network.facilities[0].branch) == (11, "04L")
    assert network.facilities[0].area_m2 == pytest.approx(7500 * 150 * 0.3048**2)
