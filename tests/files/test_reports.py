"""Tables as reports print them, where a column or a row is easily taken for something else."""

import json

import pytest

from keelplan.files.limits import MAX_CELLS, MAX_ROWS
from tests.files.forms import column, faults, read, records, warned

SURVEY = "Branch,Section,Surface,Area (m2),Date,PCI\nRW,01,AC,100,2020,70\nTW,02,AC,200,2020,60\n"


def rated(reading):
    return [(i["facility_id"], i["date"], i["pci"]) for i in records(reading)["inspections"]]


@pytest.mark.parametrize(
    "table",
    [
        "Facility ID,Section ID,Date,PCI\nRW,1,2020,70\nRW,2,2021,60\nTW,1,2022,50",
        "Facility Name,Section ID,Date,PCI\nRW,1,2020,70\nRW,2,2021,60\nTW,1,2022,50",
        "PID,Section ID,Date,PCI\nA::RW::1,1,2020,70\nA::RW::2,2,2021,60\nA::TW::1,1,2022,50",
    ],
)
def test_sections_are_not_merged_where_another_column_has_their_branch(table):
    assert column(read(table), "inspections", "facility_id") == ["RW::1", "RW::2", "TW::1"]


def test_a_facility_id_with_one_section_stays_the_id():
    reading = read("Facility ID,Section,Date,PCI\na,1,2020,70\na,1,2021,60\nb,1,2020,50")
    assert column(reading, "inspections", "facility_id") == ["a", "a", "b"]


@pytest.mark.parametrize(
    "header", ["Condition Type,Condition", "Condition Index,Condition Value", "Index,Condition"]
)
def test_other_indices_are_not_pci(header):
    reading = read(f"Section,Date,{header}\n1,2015,PCI,80\n1,2016,FOD,12\n1,2015,SCI,99")
    assert rated(reading) == [("1", "2015", 80)]
    assert "row_skipped" in warned(reading)


@pytest.mark.parametrize(
    ("header", "cells", "area_m2"),
    [
        ("Length,Length Units,Width,Width Units", "1,km,10,ft", 3048),
        ("Length,Length Units,Width (in)", "100,m,100", 254),
        ("Length,Length Units,Width", "100,ft,10", 92.90304),
    ],
)
def test_a_width_may_have_its_own_unit(header, cells, area_m2):
    reading = read(f"Section,{header}\n1,{cells}")
    assert column(reading, "facilities", "area_m2") == [pytest.approx(area_m2)]


def test_a_choice_between_areas_is_told():
    assert "column_assumed" in warned(read("Section,Area (sf),True Area (sf)\n1,5000,5500"))


@pytest.mark.parametrize(
    "ending",
    [
        "TOTAL,2,,300,,63",
        "Grand Total,2 sections,,300,,63",
        ",,,300,,63\n\nPrepared by ACME",
        ",Overall,,300,,63",
        ",Area-weighted PCI,,,,63",
        ",All sections,,300,,63",
        "Printed 12/01/2024,,,,,Page 1 of 1",
    ],
)
def test_totals_and_footers_are_not_records(ending):
    assert records(read(SURVEY + ending)) == records(read(SURVEY))


def test_a_branch_may_have_total_in_its_name():
    reading = read("Branch,Section,PCI 2020\nTotal Aviation Apron,1,70\nOverall,2,60")
    assert rated(reading) == [("1", "2020", 70), ("2", "2020", 60)]


@pytest.mark.parametrize(
    "header",
    [
        "Network,ORD\nSection,2019,2022",
        "Client:,City\nSection,2019,2022",
        "Section Identifier,2019 PCI Rating,Section PCI 2022",
    ],
)
def test_more_headers_of_surveys(header):
    assert rated(read(f"{header}\nA,70,60")) == [("A", "2019", 70), ("A", "2022", 60)]


@pytest.mark.parametrize("unknown", ["1/1/1900", "1899-12-30 00:00:00"])
def test_a_database_s_unknown_date_is_blank(unknown):
    reading = read(f"Section,Last Const Dt\n1,{unknown}\n2,1900")
    assert column(reading, "facilities", "constructed") == [None, "1900"]
    assert "placeholder_date" in warned(reading)


def test_next_year_s_inspection_is_not_a_century_old():
    assert faults(read("Section,Date,PCI\n1,6/15/26,70")) == [("future_date", 2, "Date")]


def test_the_json_of_arcgis_is_told_from_geojson():
    layer = {"spatialReference": {"wkid": 3435}, "features": [{"geometry": {"rings": []}}]}
    assert faults(read(json.dumps(layer))) == [("unsupported_format", None, None)]


@pytest.mark.parametrize(
    ("piece", "count", "code"),
    [
        ("a\n", MAX_ROWS + 1, "too_large"),
        (",", MAX_CELLS + 1, "too_large"),
        ("x", 2**18, "too_long"),
    ],
)
def test_a_text_table_past_a_limit(piece, count, code):
    assert [error.code for error in read("id,pci\n" + piece * count).errors] == [code]


def test_a_branch_goes_by_its_id_or_its_name():
    sections = "Branch ID,Branch Name,Section,Surface\nR9,Runway 9,1,AC\nTA,Taxiway A,1,AC"
    survey = "Branch Name,Section,Date,PCI\ntaxiway a,1,2020,70"
    assert rated(read(survey, "survey.csv", "sections.csv", sections)) == [("TA::1", "2020", 70)]
