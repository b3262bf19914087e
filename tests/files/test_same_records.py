"""The same table gives the same records, however it was saved, with no mapping."""

import codecs
import csv
from datetime import date

import pytest

from tests.files.forms import FORMATS, TABLE, as_csv, as_xlsx, read, records

HEADER, *BODY = TABLE
EXPECTED = {
    "facilities": [
        {
            **dict(zip(HEADER[:4], row, strict=False)),
            **dict.fromkeys(("use", "location", "state", "age_in_state")),
            "constructed": str(row[4]),
            "attributes": {},
        }
        for row in BODY
    ],
    "inspections": [
        {"facility_id": row[0], "date": str(row[5]), "pci": row[6], "distresses": []}
        for row in BODY
    ],
    "work": [],
}
PLAIN = as_csv(TABLE)


def respelled(kind, spell, header=HEADER):
    return [header, *([spell(c) if isinstance(c, kind) else c for c in row] for row in BODY)]


def areas(header, spell):
    names = [*HEADER[:3], header, *HEADER[4:]]
    return as_csv([names, *([*row[:3], spell(row[3]), *row[4:]] for row in BODY)])


def european(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


TEXTS = {
    "byte-order mark": codecs.BOM_UTF8 + PLAIN.encode(),
    "cp1252": PLAIN.encode("cp1252"),
    "utf-16 with tabs": as_csv(TABLE, "\t", "\r\n").encode("utf-16"),
    "utf-16 with no mark": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "decomposed accents": PLAIN.replace("É", "E\u0301", 1),
    "old Mac line ends": as_csv(TABLE, ending="\r"),
    "bars": as_csv(TABLE, "|"),
    "all quoted": as_csv(TABLE, quoting=csv.QUOTE_ALL),
    "spaces around": PLAIN.replace(",", " , "),
    "Excel's separator hint": "sep=;\n" + as_csv(TABLE, ";"),
    "decimal commas": as_csv(respelled(float, european), ";"),
    "decimal commas, quoted": as_csv(respelled(float, european)),
    "thousands commas": as_csv(respelled(int | float, "{:,}".format)),
    "thousands spaces": as_csv(
        respelled(int | float, lambda n: european(n).replace(".", "\xa0")), ";"
    ),
    "titles": "Pavement report, 2024\nAirport:,TST\n\n" + PLAIN,
    "group names above": "Inventory,,,,,Last survey,\n" + PLAIN,
    "blank rows and columns": as_csv([[], *(["", *row, ""] for row in TABLE), [""] * 9]),
    "total": PLAIN + "Total,,,14282,,,\n",
    "subtotal": as_csv([*TABLE[:3], ["", "Piste Été Total", "", 9408], TABLE[3]]),
    "total with no label": PLAIN + ",,,14282,,,\n",
    "total of all": PLAIN + "Total,All,-,14282,,,\n",
    "headings between": as_csv([HEADER, ["Runways"], *BODY[:2], ["Taxiway A"], BODY[2]]),
    "footnote": PLAIN + "\nSource: survey of 2024\n",
    "header repeated": as_csv([*TABLE[:3], HEADER, TABLE[3]]),
    "header in words": as_csv(
        [
            [
                "Facility ID",
                " BRANCH",
                "Surface Type",
                "Area (m²)",
                "Last Const. Date",
                "Last Insp. Date",
                "Condition",
            ],
            *BODY,
        ]
    ),
    "header on two rows": as_csv(
        [
            ["Section", "Branch", "", "True Area", "Last Const.", "Last Insp.", ""],
            ["ID", "ID", "Surface", "(sq m)", "Date", "Date", "PCI"],
            *BODY,
        ]
    ),
    "row of units": as_csv(
        [[*HEADER[:3], "area", *HEADER[4:]], ["", "", "", "m2", "", "", "-"], *BODY]
    ),
    "columns reversed": as_csv(row[::-1] for row in TABLE),
    "letter case": PLAIN.replace("PCC", "pcc").replace("Été,APC", "ÉTÉ, Apc"),
    "ids kept by formula": PLAIN.replace("007", '="007"'),
    "ids kept by apostrophe": PLAIN.replace("007", "'007"),
    "square feet": areas("True Area (SqFt)", lambda m2: m2 / 0.3048**2),
    "square yards": areas("AREA_SY", lambda m2: m2 / 0.9144**2),
    "units in cells": areas("Area", lambda m2: f"{m2} m²"),
    "serials": as_csv(respelled(date, lambda day: (day - date(1899, 12, 30)).days)),
    "milliseconds": as_csv(respelled(date, lambda day: (day - date(1970, 1, 1)).days * 86_400_000)),
    "workbook of text": as_xlsx({"a": respelled(float | date, str)}),
    **{
        f"dates as {form}": as_csv(respelled(date, lambda day, form=form: day.strftime(form)))
        for form in (
            *("%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%d-%m-%y", "%Y/%m/%d", "%Y%m%d", "%d-%b-%y"),
            *(
                "%B %d, %Y",
                "%A, %d %B %Y",
                "%d%b%Y",
                "%Y%m%dT101500Z",
                "%d-%b-%y 12.00.00 AM",
                "%m/%d/%Y 12:00:00 AM",
            ),
            *("%Y-%m-%dT23:30:00-05:00", "%Y-%m-%d 00:00:00.000", "%a %b %d 00:00:00 UTC %Y"),
        )
    },
}


@pytest.mark.parametrize("form", TEXTS)
def test_tables_as_people_save_them(form):
    assert records(read(TEXTS[form])) == EXPECTED


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_through_the_command(name, keelplan, tmp_path):
    (tmp_path / name).write_bytes(FORMATS[name]())
    found = keelplan("check", tmp_path / name, "--json").json
    assert {kind: found[kind] for kind in EXPECTED} == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "branch"),
    [
        ("cp1251", "Взлётная полоса"),
        ("cp932", "滑走路のまんなか"),
        ("cp1252", "Vorfeld Süd, Größe"),
    ],
)
def test_a_code_page_is_recognised_and_named(encoding, branch):
    reading = read(as_csv([HEADER[:4], ["1", branch, "AC", 100]]).encode(encoding))
    assert records(reading)["facilities"][0]["branch"] == branch
    assert [encoding in notice.message for notice in reading.warnings] == [True]


def test_a_code_page_can_be_given():
    content = as_csv([HEADER[:4], ["1", "Droga kołowania", "AC", 100]]).encode("cp1250")
    assert read(content, encoding="cp1250").facilities[0].values["branch"] == "Droga kołowania"
