"""What spreadsheets, reports and their authors do to a table."""

import io
from datetime import date

import pytest
import xlsxwriter
import xlwt

from tests.files.forms import as_csv, as_html, as_xlsx, column, faults, read, records, warned

FOOTNOTED = [
    [("Section", "1"), ("Area (m", "2", ")"), "Year Built", "PCI 2020"],
    ["a", ("2500", "2"), ("1998", "3"), ("7", "4")],
]


def spelled_out(rows, raise_):
    """The second piece of a tuple is a superscript."""
    return [
        [c if isinstance(c, str) else "".join((c[0], raise_(c[1]), *c[2:])) for c in row]
        for row in rows
    ]


def rich_xlsx(rows):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet, raised = book.add_worksheet(), book.add_format({"font_script": 1})
        for number, row in enumerate(rows):
            for at, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write(number, at, cell)
                else:
                    sheet.write_rich_string(number, at, cell[0], raised, *cell[1:])
    return stream.getvalue()


def rich_xls(rows):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet, fonts = book.add_sheet("S"), [xlwt.Font() for _ in range(3)]
    fonts[1].escapement = xlwt.Font.ESCAPEMENT_SUPERSCRIPT
    for number, row in enumerate(rows):
        for at, cell in enumerate(row):
            pieces = [cell] if isinstance(cell, str) else cell
            sheet.write_rich_text(number, at, list(zip(pieces, fonts, strict=False)))
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "save",
    [
        rich_xlsx,
        rich_xls,
        lambda rows: as_html(spelled_out(rows, "<sup>{}</sup>".format)),
        lambda rows: as_csv(spelled_out(rows, lambda mark: "⁰¹²³⁴"[int(mark)])),
    ],
)
def test_a_footnote_mark_is_not_one_more_digit(save):
    found = records(read(save(FOOTNOTED)))
    (facility,), (inspection,) = found["facilities"], found["inspections"]
    assert (facility["area_m2"], facility["constructed"], inspection["pci"]) == (2500, "1998", 7)


def test_thousands_as_a_power_of_ten():
    assert column(read("Section,Area (10³ m²)\na,12.5"), "facilities", "area_m2") == [12500]


@pytest.mark.parametrize("cell", ["0", "1/0/1900", "00.01.1900", "0000-00-00", "Unknown"])
def test_an_unknown_date_is_blank(cell):
    reading = read(f"Section,Last Const. Date\na,{cell}\nb,1998")
    assert column(reading, "facilities", "constructed") == [None, "1998"]
    assert "placeholder_date" in warned(reading)


def test_a_year_with_a_digit_too_many_is_no_serial():
    table = "Section,Year Built\na,{}\nb,20015"
    assert faults(read(table.format(1998))) == [("not_a_date", 3, "Year Built")]
    assert column(read(table.format(36526)), "facilities", "constructed")[1] == "1954-10-18"


@pytest.mark.parametrize("cell", ["1er déc. 2024", "2024-12-01 12:00:00 a. m."])
def test_french_and_spanish_ways_with_a_date(cell):
    assert column(read(f"Section,Date,PCI\na,{cell},50"), "inspections", "date") == ["2024-12-01"]


@pytest.mark.parametrize("sheet", ["PCI 2030", "Forecast 2024"])
def test_a_forecast_sheet_does_not_date_inspections(sheet):
    reading = read(as_xlsx({sheet: [["Section", "PCI"], ["a", 50]]}))
    assert column(reading, "inspections", "date") == [None]
    assert "future_date" in warned(reading)
    assert [gap.column for gap in reading.gaps] == ["date"]


def test_work_with_only_an_inspections_date_is_queried():
    assert "work_assumed" in warned(read("Section,Date,PCI,Action\na,2024,50,Overlay"))
    assert "work_assumed" not in warned(read("Section,Date,Action\na,2024,Overlay"))


@pytest.mark.parametrize(("other", "is_queried"), [(70, True), (12, False)])
def test_a_lone_zero_may_mean_no_survey(other, is_queried):
    reading = read(f"Section,PCI 2020\na,0\nb,{other}")
    assert column(reading, "inspections", "pci") == [0, other]
    assert ("zero_pci" in warned(reading)) == is_queried


def test_a_ditto_mark_is_no_name():
    table = as_csv([["Branch", "Section", "Surface"], ["RW", "a", "AC"], ['"', "b", "AC"]])
    assert faults(read(table)) == [("missing_value", 3, "Branch")]


def test_a_surface_in_words_with_its_code():
    table = "Section,Surface\na,Asphalt Concrete (AC)\nb,PCC - Concrete\nc,Asphalt (porous)"
    assert column(read(table), "facilities", "surface") == ["AC", "PCC", "Asphalt (porous)"]


@pytest.mark.parametrize("branch", ["27-Sep", "Apr-22", "2.00E+01", date(2024, 9, 27)])
def test_a_name_that_excel_converted_is_queried(branch):
    reading = read(as_xlsx({"S": [["Branch", "Section"], ["9-27", "a"], [branch, "b"]]}))
    assert [n.row for n in reading.warnings if n.code == "name_converted"] == [3]


@pytest.mark.parametrize(("second", "is_queried"), [("b", True), ("a", False)])
def test_an_area_merged_over_two_facilities_is_queried(second, is_queried):
    rows = [["Section", "Area (m2)", "Date", "PCI"], ["a", 900, 2020, 80], [second, None, 2024, 70]]
    reading = read(as_xlsx({"S": rows}, lambda book: book["S"].merge_cells("B2:B3")))
    assert set(column(reading, "facilities", "area_m2")) == {900}
    assert ("merged_amount" in warned(reading)) == is_queried


def test_a_cost_that_spans_rows_of_a_web_page_is_queried():
    page = """<table><tr><td>Section<td>Work Date<td>Action<td>Cost
        <tr><td>a<td>2020<td>x<td rowspan=2>900<tr><td>b<td>2020<td>x</table>"""
    assert [n.row for n in read(page).warnings if n.code == "merged_amount"] == [3]


def test_a_formula_that_was_never_calculated_is_told_of():
    rows = [["Section", "PCI 2020", "PCI 2022"], ["a", 90, "=B2-10"]]
    reading = read(as_xlsx({"S": rows}))
    assert column(reading, "inspections", "pci") == [90]
    assert "unsaved_formula" in warned(reading)


@pytest.mark.parametrize("under_id", ["", "Section"])
def test_groups_in_a_header_may_hold_unknown_names(under_id):
    table = (
        "Section,Surface,Last Construction,,Last Inspection,\n"
        f"{under_id},,Date,Contractor,Date,PCI\n"
        "a,AC,2001,Acme,2024,70"
    )
    found = records(read(table))
    (facility,), (inspection,) = found["facilities"], found["inspections"]
    assert (facility["constructed"], facility["attributes"]) == ("2001", {"contractor": "Acme"})
    assert (inspection["date"], inspection["pci"]) == ("2024", 70)


def test_titles_that_a_report_repeats_on_each_page():
    top = "Pavement Database: ABC,,NetworkID: ABC,\nBranch ID,Section ID,Surface,Rank\n"
    reading = read(f"{top}RW,a,AC,P\n{top}TW,b,AC,P")
    assert column(reading, "facilities", "facility_id") == ["a", "b"]


def test_a_web_archive_is_named():
    reading = read("MIME-Version: 1.0\nX-Document-Type: Workbook\n\n<html>", "t.xls")
    assert faults(reading) == [("unsupported_format", None, None)]
