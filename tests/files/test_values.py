"""Dates, numbers and units: read rightly, or refused by name."""

from datetime import date

import pytest

from keelplan.notices import Style
from tests.files.forms import as_csv, as_xlsx, column, faults, read, records, warned


def dates(*cells, **mapping):
    return read(
        as_csv([["id", "date", "pci"], *([n, c, 50] for n, c in enumerate(cells))]), **mapping
    )


def areas(*cells, separator=",", header="area_m2", **mapping):
    rows = ([f"s{n}", "B", "AC", cell] for n, cell in enumerate(cells))
    return read(as_csv([["id", "branch", "surface", header], *rows], separator), **mapping)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2001", "2001"),
        ("2001.0", "2001"),
        ("2001-11", "2001-11"),
        ("200111", "2001-11"),
        ("11/2001", "2001-11"),
        ("Nov-01", "2001-11"),
        ("November 2001", "2001-11"),
        ("6/04", "2004-06"),
        ("11/93", "1993-11"),
        ("3rd of März 2020", "2020-03-03"),
        ("Sept. 5, 2020", "2020-09-05"),
        ("2020年3月4日", "2020-03-04"),
        ("43831.75", "2020-01-01"),
        ("5/5/2020", "2020-05-05"),
    ],
)
def test_a_date_keeps_its_precision(cell, expected):
    assert column(dates(cell), "inspections", "date") == [expected]


@pytest.mark.parametrize(
    "cell",
    ["2021-02-30", "2021-13", "13/13/2020", "01-Nov", "soon", "83,99", "2001.5", "3/064", "7"],
)
def test_what_is_not_a_date(cell):
    assert faults(dates("2020", cell)) == [("not_a_date", 3, "date")]


def test_one_date_settles_the_order_of_its_column():
    assert column(dates("03/04/2020", "25/04/2020"), "inspections", "date")[0] == "2020-04-03"
    assert column(dates("03/04/2020", "04/25/2020"), "inspections", "date")[0] == "2020-03-04"


@pytest.mark.parametrize("cells", [("03/04/2020", "05/06/2020"), ("25/04/2020", "04/25/2020")])
def test_an_order_that_is_open_or_mixed_blocks_the_reading(cells):
    reading = dates(*cells)
    assert [notice.code for notice in reading.errors] == ["ambiguous_date_order"]
    assert reading.obstacles(leave_out_bad_rows=True)
    assert "--date-order" in reading.errors[0].message
    assert "--" not in reading.errors[0].text(Style(on_page=True))


def test_the_user_chooses_the_order_and_rows_against_it_are_bad():
    assert column(dates("03/04/2020", date_order="dmy"), "inspections", "date") == ["2020-04-03"]
    assert faults(dates("03/04/2020", "04/25/2020", date_order="dmy")) == [
        ("not_a_date", 3, "date")
    ]


def test_an_order_from_outside_the_column_is_never_silent():
    beside = read("id,constructed,date,pci\na,25/04/2000,03/04/2020,50")
    for reading in (beside, dates("03.04.2020")):
        assert column(reading, "inspections", "date") == ["2020-04-03"]
        assert "ambiguous_date_order" in warned(reading)


def test_dates_that_excel_converted_by_halves_are_queried():
    rows = [["id", "date", "pci"], ["a", "25/04/2020", 50], ["b", date(2020, 3, 4), 50]]
    assert "ambiguous_date_order" in warned(read(as_xlsx({"s": rows})))
    assert "ambiguous_date_order" not in warned(
        read(as_xlsx({"s": [*rows, ["c", date(2020, 3, 14), 5]]}))
    )


def test_the_header_may_state_the_order():
    reading = read("id,Date (dd/mm/yyyy),pci\na,03/04/2020,50")
    assert column(reading, "inspections", "date") == ["2020-04-03"]


def test_this_year_and_this_month_are_not_the_future():
    assert faults(dates("2025", "2025-01", "2025-02")) == [("future_date", 4, "date")]


@pytest.mark.parametrize(
    ("cells", "separator", "expected", "warns"),
    [
        (["1,234", "900"], ",", [1234, 900], False),
        (["12.125"], ",", [12.125], False),
        (["1.234", "12,5"], ";", [1234, 12.5], False),
        (["11,234", "12,5"], ";", [11.234, 12.5], False),
        (["1'234.5", "1,23,456", "1.2E+03"], ";", [1234.5, 123456, 1200], False),
        (["12.500", "900"], ";", [12500, 900], True),
        (["929.030", "900"], "\t", [929.03, 900], True),
        (["12,500", "900"], "\t", [12500, 900], True),
    ],
)
def test_the_column_settles_the_decimal_mark(cells, separator, expected, warns):
    reading = areas(*cells, separator=separator)
    assert column(reading, "facilities", "area_m2") == expected
    assert ("decimal_mark_assumed" in warned(reading)) == warns


def test_an_open_decimal_mark_is_asked_for():
    assert faults(areas("12,500", separator=";")) == [("ambiguous_decimal_mark", 2, "area_m2")]
    chosen = areas("12,500", separator=";", decimal_mark=".")
    assert column(chosen, "facilities", "area_m2") == [12500]


@pytest.mark.parametrize(
    "cell", ["1,23", "1.2.3", "12 34", "inf", "1e999", "about 12", "12k", "3-4"]
)
def test_what_is_not_a_number(cell):
    assert faults(areas("10.5", "20.5", cell)) == [("not_a_number", 4, "area_m2")]


def test_an_unquoted_thousands_comma_is_not_read_as_two_cells():
    assert faults(read("id,branch,surface,area_m2\na,B,AC,12,500")) == [("extra_cells", 2, None)]


def test_costs_with_currency_signs():
    cells = ["$1,200.50", "1,200.50 €", "USD 1200.5", "$ -", "($5.00)", "$1.2M"]
    rows = (["a", 2010 + n, "apc_patching", cell] for n, cell in enumerate(cells))
    reading = read(as_csv([["id", "date", "action", "Cost ($)"], *rows]))
    assert [work.cost for work in reading.work][:4] == [1200.5] * 3 + [0]
    assert faults(reading) == [
        ("invalid_amount", 6, "Cost ($)"),
        ("not_a_number", 7, "Cost ($)"),
    ]


def test_a_cost_in_thousands_is_not_taken_for_a_cost():
    reading = read("id,date,action,Cost ($000)\na,2010,apc_patching,12")
    assert column(reading, "work", "cost") == [None]
    assert "column_unused" in warned(reading)


@pytest.mark.parametrize("header", ["True Area", "Area (1000 sq ft)"])
def test_a_unit_is_never_guessed(header):
    assert faults(areas(10_000, header=header)) == [("unknown_area_unit", 2, header)]


def test_the_mapping_gives_a_unit_only_where_the_file_does_not():
    assert column(areas(900, header="Area", area_unit="yd2"), "facilities", "area_m2") == [
        752.514624
    ]
    assert column(areas(900, area_unit="yd2"), "facilities", "area_m2") == [900]


def test_units_in_their_own_column():
    reading = read("Section,True Area,True Area Units\n1,1000,SqFt\n2,1000,SqM")
    assert column(reading, "facilities", "area_m2") == [92.90304, 1000]


def test_length_by_width():
    reading = read("Section,Length (ft),Width (m)\n1,1000,10")
    assert column(reading, "facilities", "area_m2") == [3048]
    assert {code for code, *_ in faults(read("Section,Length,Width\n1,1000,10"))} == {
        "unknown_length_unit"
    }


def test_length_by_width_fills_only_the_blank_areas():
    reading = read("Section,Area (m2),Length (m),Width (m)\n1,950,0,0\n2,,100,10")
    assert column(reading, "facilities", "area_m2") == [950, 1000]


def test_length_by_width_proves_the_unit_of_a_bare_area():
    reading = read("Section,Area,Length (ft),Width (ft)\n1,1000,180,50")
    assert column(reading, "facilities", "area_m2") == [836.12736]
    assert "area_unit_assumed" in warned(reading)


def test_dimensions_as_text():
    reading = read("Section,Dimension\n1,300 x 25 m\n2,95271 m2\n3,100' x 50'")
    assert column(reading, "facilities", "area_m2") == [7500, 95271, 464.5152]


def test_a_rating_scale():
    table = "id,date,Condition\na,2020,7\nb,2020,10"
    assert "possible_rating_scale" in warned(read(table))
    assert column(read(table, rating_max=10), "inspections", "pci") == [70, 100]
    assert faults(read(table, rating_max=9)) == [("pci_out_of_range", 3, "Condition")]
    words = read("id,date,Condition\na,2020,GOOD\nb,2020,Awful", ratings={"Good": 90})
    assert [each.pci for each in words.inspections] == [90]
    assert faults(words) == [("unknown_rating", 3, "Condition")]


def test_attributes_are_numbers_only_where_the_whole_column_is():
    reading = read('id,Daily Traffic,zone,code,PCN\na,"12,500",007,2E1,61\nb,n/a,12,5,61/R/B')
    assert [each["attributes"] for each in records(reading)["facilities"]] == [
        {"daily_traffic": 12500, "zone": "007", "code": "2E1", "pcn": "61"},
        {"zone": "12", "code": "5", "pcn": "61/R/B"},
    ]
