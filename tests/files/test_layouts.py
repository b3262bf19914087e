"""PAVER's vocabulary, and the ways in which tables share out the records."""

from datetime import date

import pytest

from keelplan.network.records import Distress
from tests.files.forms import PAVER_XML, as_xlsx, column, faults, read, records, warned

SECTIONS = """Network ID,Branch ID,Section ID,Use,Rank,Surface,True Area (SqM)
TST,RW09,01,RUNWAY,P,PCC,1000
TST,TWA,01,TAXIWAY,S,AC,500
TST,TWA,02,TAXIWAY,S,AC,600
"""


def rated(reading):
    return [(i["facility_id"], i["date"], i["pci"]) for i in records(reading)["inspections"]]


def test_a_section_is_known_by_its_branch_where_ids_repeat():
    history = "Branch,Section,Date,PCI\ntwa,01,2020,70\n,02,2020,60"
    reading = read(history, "history.csv", "sections.csv", SECTIONS)
    assert column(reading, "facilities", "facility_id") == ["RW09::01", "TWA::01", "TWA::02"]
    assert column(reading, "facilities", "use") == ["runway", "taxiway", "taxiway"]
    assert rated(reading) == [("TWA::01", "2020", 70), ("TWA::02", "2020", 60)]


def test_a_repeated_section_needs_its_branch():
    reading = read("Section,Date,PCI\n01,2020,70\n2,2020,70", "h.csv", "s.csv", SECTIONS)
    assert faults(reading) == [
        ("ambiguous_facility", 2, "Section"),
        ("unknown_facility", 3, "Section"),
    ]
    assert "Is it '02'?" in reading.errors[1].message


def test_one_row_for_each_distress():
    reading = read(
        "Section,Date,PCI,Sample Number,Distress Description,Severity,Quantity,Quantity Units\n"
        "1,2020,70,4,WEATHERING,Low,900,SqFt\n1,2020,70,5,WEATHERING,L,900,SqFt\n2,2020,100,,,,,"
    )
    assert rated(reading) == [("1", "2020", 70), ("2", "2020", 100)]
    assert [each.distresses for each in reading.inspections] == [
        tuple(Distress("WEATHERING", "L", 900, "SqFt", sample) for sample in "45"),
        (),
    ]
    assert "duplicate_inspection" not in warned(reading)


def test_undated_distresses_join_a_facility_s_one_inspection():
    sheets = {
        "Survey": [["Section", "Date", "PCI"], ["1", date(2020, 5, 1), 70]],
        "Distress": [["Section", "Distress", "Severity"], ["1", "Rutting", "H"]],
    }
    (inspection,) = read(as_xlsx(sheets)).inspections
    assert (inspection.pci, inspection.distresses) == (70, (Distress("Rutting", "H"),))


@pytest.mark.parametrize(
    "header",
    [
        "Section,Rank,PCI 2019,PCI 2022",
        "Section,Rank,2019 PCI,pci_22",
        "Section,Rank,2019,2022",
        ",,PCI,\nSection,Rank,2019,2022",
        "Section,Rank,PCI,\n,,2019,2022",
    ],
)
def test_one_column_for_each_year(header):
    reading = read(f"{header}\na,P,90,81\nb,P,,55")
    assert rated(reading) == [("a", "2019", 90), ("a", "2022", 81), ("b", "2022", 55)]


@pytest.mark.parametrize(
    "header",
    ["Section,Rank,PCI 2030", "Section,Rank,Predicted PCI 2020", ",,Budget\nSection,Rank,2020"],
)
def test_forecasts_and_budgets_are_not_surveys(header):
    assert rated(read(f"{header}\na,P,90")) == []


def test_a_sheet_for_each_year():
    sheets = {
        f"Survey {year}": [["Section", "PCI"], ["a", pci]] for year, pci in ((2019, 9), (2022, 8))
    }
    reading = read(as_xlsx(sheets))
    assert rated(reading) == [("a", "2019", 9), ("a", "2022", 8)]
    assert "date_assumed" in warned(reading)


def test_inventory_inspections_and_work_in_one_table():
    reading = read(
        "id,branch,surface,area_m2,date,pci,action,cost\n"
        "a,B,PCC,100,2015,50,,\na,B,APC,100,2016,,Asphalt Overlay,6413\na,B,APC,100,2019,95,,"
    )
    assert column(reading, "facilities", "surface") == ["APC"]
    assert rated(reading) == [("a", "2015", 50), ("a", "2019", 95)]
    assert records(reading)["work"] == [
        {
            "facility_id": "a",
            "date": "2016",
            "action": "asphalt_overlay",
            "quantity": None,
            "cost": 6413,
        }
    ]
    assert "value_changes" in warned(reading)


def test_an_undated_treatment_in_an_inventory_is_advice_not_work():
    reading = read("Section,Surface,Treatment\na,AC,Overlay")
    assert column(reading, "facilities", "attributes") == [{"treatment": "Overlay"}]
    assert not reading.work


def test_work_codes_are_mapped_never_guessed():
    table = "Section,Work Date,Work Code\na,2020,OL-AS\na,2021,CS-AC"
    reading = read(table, actions={"ol-as": "asphalt_overlay"})
    assert column(reading, "work", "action") == ["asphalt_overlay", "CS-AC"]
    assert reading.unknown_actions == ("CS-AC",)


def test_unknown_columns_are_mapped():
    table = "Nr;Bahn;Belag;Fläche (m²);Note\n1;Nord;Beton;1.200,5;80"
    assert faults(read(table)) == [("missing_column", 1, "facility_id")]
    columns = {
        "section": "nr",
        "branch": "Bahn",
        "surface": "BELAG",
        "area": "Fläche (m²)",
        "pci": "Note",
    }
    network = read(
        table, columns=columns, surfaces={"beton": "PCC"}, defaults={"date": "2020"}
    ).network()
    assert [(f.branch, f.surface, f.area_m2) for f in network.facilities] == [
        ("Nord", "PCC", 1200.5)
    ]
    assert [(str(i.date), i.pci) for i in network.inspections] == [("2020", 80)]
    assert faults(read(table, columns={"section": "Nr", "pci": "Noet"})) == [
        ("unknown_column", None, None)
    ]


def test_what_a_file_lacks_is_named_and_stays_empty():
    reading = read("Section,PCI,Use\na,80,Apron")
    assert [gap.column for gap in reading.gaps] == ["branch", "surface", "area_m2", "date"]
    assert rated(reading) == [("a", None, 80)]
    assert reading.obstacles(leave_out_bad_rows=True) == reading.gaps


def test_several_airports():
    table = SECTIONS + "XYZ,RW09,01,RUNWAY,P,AC,-5\n"
    assert column(read(table, airport="tst"), "facilities", "area_m2") == [1000, 500, 600]
    assert faults(read(table, airport="ABC"))[0][0] == "unknown_airport"
    together = read(table.replace("-5", "50"))
    assert column(together, "facilities", "facility_id")[::3] == ["TST::RW09::01", "XYZ::RW09::01"]
    assert together.airports == ("TST", "XYZ")
    assert "several_airports" in warned(together)


def test_keel_and_outband_wait_for_the_user():
    table = "Branch,Section,Surface\nRW 9-27,03C,AC\nRW 9-27,03W,AC\nTW A,04C,AC"
    assert read(table).proposed_locations == {"03C": "keel", "03W": "outband"}
    assert column(read(table), "facilities", "location") == [None] * 3
    accepted = read(table, accept_locations=True)
    assert column(accepted, "facilities", "location") == ["keel", "outband", None]


def test_names_with_two_meanings_go_by_their_values():
    reading = read("Section,State,Location,Condition,Type\na,Ohio,North of the tower,Fair,Concrete")
    (facility,) = records(reading)["facilities"]
    assert facility["surface"] == "PCC"
    assert facility["attributes"] == {
        "state": "Ohio",
        "location": "North of the tower",
        "condition": "Fair",
    }


def test_surfaces_are_free_names_in_our_own_format():
    assert column(read("facility_id,surface\na,Concrete"), "facilities", "surface") == ["Concrete"]


def test_paver_xml():
    reading = read(PAVER_XML, "survey.xml", "sections.csv", SECTIONS)
    assert rated(reading) == [("RW09::01", "2021-06-15", 78), ("TWA::01", "2021-06-15", None)]
    assert reading.inspections[0].distresses == (
        Distress("48", "L", 120.5, "English", "1"),
        Distress("57", "M", 900, "English", "1"),
    )


def test_a_workbook_is_read_as_its_author_sees_it():
    def dress(book):
        sheet = book["a"]
        sheet.merge_cells("A2:A3")
        sheet["B2"].number_format = "000"
        sheet["D2"].number_format = "mmm-yy"
        sheet["D3"].number_format = "m/d/yyyy"
        sheet["E2"].number_format = "0%"
        book["old"].sheet_state = "hidden"

    header = ["Branch", "Section", "Surface", "Date", "PCI"]
    rows = [header, ["RW", 7, "AC", date(2020, 5, 1), 0.85], [None, 8, "AC", 2021, 60]]
    reading = read(as_xlsx({"a": rows, "old": [header, ["RW", 9, "AC", 2000, 1]]}, dress))
    assert column(reading, "facilities", "branch") == ["RW", "RW"]
    assert rated(reading) == [("007", "2020-05", 85), ("8", "2021", 60)]


def test_a_facility_may_be_called_what_a_total_or_a_blank_is():
    reading = read("id,branch,surface,date,pci\nTotal,RW,AC,2020,5\nNA,NA,AC,2020,6")
    assert column(reading, "facilities", "facility_id") == ["Total", "NA"]
    assert column(reading, "facilities", "branch") == ["RW", "NA"]
    assert "possible_total" in warned(reading)


def test_a_table_of_branches_gives_the_use():
    branches = "Branch ID,Name,Use,True Area\nRW09,Runway 9,RUNWAY,9000"
    reading = read("Branch,Section,Surface\nRW09,1,AC\nTWA,2,AC", "s.csv", "b.csv", branches)
    assert column(reading, "facilities", "use") == ["runway", None]


def test_a_consultant_s_facility_is_a_branch_and_units_are_the_area_s():
    reading = read("Facility,Section,Area,Units\nRunway 9,1,1000,SF\nRunway 9,2,100,SY")
    assert column(reading, "facilities", "branch") == ["Runway 9"] * 2
    assert column(reading, "facilities", "area_m2") == [92.90304, 83.612736]


def test_a_bad_row_gives_no_record_of_any_kind():
    reading = read("id,branch,surface,area_m2,date,pci\na,B,AC,100,2020,50\nb,B,AC,100,2020,x")
    assert [f.facility_id for f in reading.network(leave_out_bad_rows=True).facilities] == ["a"]


def test_a_second_table_under_the_first_is_not_read_as_its_rows():
    reading = read("Section,Branch,Surface\na,RW,AC\n\nSection,Date,PCI\nb,2020,50")
    assert (faults(reading), reading.blocked) == ([("several_tables", 4, None)], True)


def test_a_value_with_no_id_is_a_bad_row_not_a_note():
    reading = read("Section,Date,PCI,Distress\n1,2020,50,Rutting\n,,,Raveling")
    assert ("missing_value", 3, "Section") in faults(reading)


def test_a_pci_that_gives_no_inspection_is_pointed_out():
    assert "undated_pci" in warned(read("Section,Date 1,PCI 1\na,2019-05-01,80"))


def test_headers_with_footnote_marks():
    table = "Branch¹,Section¹,Surface Type²,Area m²,LCD³,2023 PCI⁴\nRW,10,AC,450,2004,61"
    network = read(table + "\n¹See the map on page 4.").network()
    (facility,), (inspection,) = network.facilities, network.inspections
    assert (facility.surface, facility.area_m2, str(facility.constructed)) == ("AC", 450, "2004")
    assert (str(inspection.date), inspection.pci) == ("2023", 61)
