"""What is exported reads back unchanged, and users' text stays text in a spreadsheet."""

import csv
import io
import random
from dataclasses import replace
from datetime import date, timedelta

import openpyxl
import pytest

from keelplan.files.exports.forms import (
    folder_files,
    template_files,
    template_workbook,
    to_geojson,
    to_workbook,
    to_zip,
)
from keelplan.files.folder import Folder, read_folder
from keelplan.files.folder_export import write_folder
from keelplan.network.dates import PartialDate
from keelplan.network.records import Distress, Facility, Inspection, Network, Work
from tests.files.forms import DEGREES, read

FORMS = {
    "zip": lambda folder: to_zip(folder_files(folder)),
    "xlsx": to_workbook,
    "json": to_geojson,
}
AWKWARD = [
    *("007", "2E1", "12", "1,5", "NA", "-", "Total", "a", "A", " a", "a  b", "apc", "Concrete"),
    *("=1+1", "@x", "-5", "+1", "'a", "'a'", "''", '="x"', 'a"b', "a,b;c", "one\ntwo", "#REF!"),
    *(
        "RW::1",
        "facility_id",
        "Note: x",
        "low",
        "RW",
        "e\u0301",
        "滑走路",
        "_x000D_",
        "2020",
        "<b>",
    ),
]
HEADERS = [
    "pci",
    "date",
    "Traffic",
    "traffic",
    "length",
    "width",
    "fid",
    "type",
    "airport",
    "shape",
]

LETTERS = "abAB01 .,;:'\"=-+#/()%$\tÉßж滑"


class Generator(random.Random):
    def text(self):
        made_up = "".join(self.choices(LETTERS, k=self.randint(1, 6)))
        return self.choice([self.choice(AWKWARD), made_up if made_up.strip() else "x"])

    def number(self, top):
        return self.choice([self.uniform(1, top), round(self.uniform(1, top), 3), 1.234, 7.0])

    def date(self):
        day = date(1900, 1, 1) + timedelta(self.randrange(45_000))
        return PartialDate.parse(str(day)[: self.choice([4, 7, 10])])

    def maybe(self, value):
        return self.choice([None, value])

    def some(self, make, most):
        return tuple(make() for _ in range(self.randint(0, most)))

    def facility(self, name):
        names = self.some(lambda: self.choice([self.text(), *HEADERS[: self.randrange(12)]]), 3)
        values = [self.text(), self.text(), self.number(1e18), -self.number(9), 1e-7]
        return Facility(
            *(name, self.text(), self.text(), self.number(1e6), self.maybe(self.text())),
            *(self.choice([None, "keel", "outband"]), self.maybe(self.date())),
            *self.choice([(None, None), (2, 0)]),
            {each: self.choice(values) for each in names},
            self.maybe({"type": "Polygon", "coordinates": [self.choice(DEGREES)]}),
        )

    def distress(self):
        details = (self.text(), self.number(1e4), self.text(), self.text())
        return Distress(self.text(), *map(self.maybe, details))

    def network(self):
        ids = list(dict.fromkeys((self.text(), *self.some(self.text, 4))))

        def event():
            return self.choice(ids), self.date()

        inspections = (
            Inspection(*each, self.maybe(self.number(100)), self.some(self.distress, 2))
            for each in dict.fromkeys(self.some(event, 5))
        )
        work = (
            Work(*each, self.text(), self.maybe(self.number(1e3)), self.maybe(self.number(1e9)))
            for each in self.some(event, 3) * self.choice([1, 2])
        )
        facilities = tuple(map(self.facility, ids))
        name, simulated = self.maybe("O'Hare"), self.choice([False, True])
        return Network(facilities, tuple(inspections), tuple(work), name, simulated)


@pytest.mark.parametrize(("form", "count"), [("zip", 200), ("json", 100), ("xlsx", 40)])
def test_generated_networks_come_back_unchanged(form, count):
    for seed in range(count):
        network = Generator(f"{form}{seed}").network()
        assert read(FORMS[form](Folder(network)), f"export.{form}").network() == network, seed


@pytest.mark.parametrize("form", FORMS)
def test_the_scenario_the_model_and_long_shapes_come_back(form, ohare):
    folder = read_folder(ohare)
    ring = [[-87.9 + n / 3e6, 41.9 + (n % 2) / 7e5] for n in range(2000)]
    first, *rest = folder.network.facilities
    network = Network((replace(first, shape={"type": "Polygon", "coordinates": [ring]}), *rest))
    reading = read(FORMS[form](replace(folder, network=network)), f"export.{form}")
    assert reading.network() == network
    assert (reading.documents.scenario, reading.documents.model) == (folder.scenario, folder.model)


def test_a_written_folder_is_in_the_plain_format(ohare, tmp_path):
    write_folder(folder := read_folder(ohare), tmp_path)
    assert read_folder(tmp_path) == folder
    assert (tmp_path / "facilities.csv").read_text().splitlines()[:2] == [
        "facility_id,branch,surface,area_m2,use,location,constructed,state,age_in_state",
        "R9R-01,R9R,PCC,4114.1,runway,keel,,1,4",
    ]


def test_no_cell_is_a_formula():
    facility = Facility("=A1", "+B", "-C", 100.0, "@d", attributes={"=e": " =f", "level": -3.0})
    folder = Folder(Network((facility,)))
    header, row = csv.reader(io.StringIO(folder_files(folder)["facilities.csv"].decode()))
    assert [header[-2], *filter(None, row)] == [
        "'=e",
        "'=A1",
        "'+B",
        "'-C",
        "100",
        "'@d",
        "' =f",
        "-3",
    ]
    sheet = openpyxl.load_workbook(io.BytesIO(to_workbook(folder))).active
    assert {cell.data_type for row in sheet.rows for cell in row} == {"s", "n"}
    assert sheet["A2"].value == "=A1"


def test_templates_read_once_filled_in():
    book = openpyxl.load_workbook(io.BytesIO(template_workbook()))
    book["facilities"].append(["007", "RW", "AC", 100])
    book["inspections"].append(["007", "2024", 80])
    book.save(stream := io.BytesIO())
    files = template_files()
    files["facilities.csv"] += b"007,RW,AC,100"
    files["inspections.csv"] += b"007,2024,80"
    expected = Network(
        (Facility("007", "RW", "AC", 100),), (Inspection("007", PartialDate(2024), 80),)
    )
    for reading in (read(stream.getvalue(), "t.xlsx"), read(to_zip(files), "t.zip")):
        assert (reading.network(), reading.warnings) == (expected, ())
