import itertools
import json

import numpy as np
import pytest

from keelplan.network.dates import PartialDate
from keelplan.service.store.memo import Memo
from keelplan_frontend.design import formats, palette
from keelplan_frontend.design.charts import figure_data, script_json
from keelplan_frontend.design.formats import Units
from keelplan_frontend.web.forms import Form
from keelplan_frontend.web.tables import Column, Table, TableQuery


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (Units("ft2").area(92.90304), "1,000\xa0ft²"),
        (Units().short_money(999_700), "$1M"),
        (Units(currency="EUR").money(-1234.4), "−€1,234"),
        (Units(currency="IDR").short_money(63.94e9), "IDR\xa063.9B"),
        (Units().money(-0.2), "$0"),
        (formats.percent(0.004), "<1%"),
        (formats.percent(0.998), ">99%"),
        (formats.fine_percent(0.05), "5%"),
        (formats.day(PartialDate(2001, 11)), "Nov 2001"),
        (formats.day("2001-11-05"), "5 Nov 2001"),
        (formats.words("apc_crack_sealing"), "APC crack sealing"),
        (formats.count(2053, "facility"), "2,053 facilities"),
    ],
)
def test_formats(found, expected):
    assert found == expected


@pytest.mark.parametrize(
    ("pci", "band"),
    [
        (85.5, "Good"),
        (85.4, "Satisfactory"),
        (56, "Fair"),
        (41, "Poor"),
        (11, "Serious"),
        (10, "Failed"),
    ],
)
def test_the_bands_start_where_engineers_expect(pci, band):
    assert palette.pci_swatch(pci).label == band


@pytest.mark.parametrize(
    "colours",
    [
        [band.colour for band in palette.PCI_BANDS],
        [band.colour for band in palette.RISK_BANDS],
        [*palette.CATEGORIES, palette.NO_DATA],
    ],
)
def test_colours_stay_apart_without_red_or_green_cones(colours):
    """Such a reader has lightness and a blue-yellow axis, whichever of the two cones is left."""
    channels = [np.frombuffer(bytes.fromhex(one[1:]), np.uint8) / 255 for one in colours]
    for red_share in (0.1, 0.3):
        seen = []
        for red, green, blue in np.array(channels) ** 2.2:
            seen.append(np.cbrt([red_share * red + (1 - red_share) * green, blue]))
        assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(seen, 2)) > 0.12


def test_only_templates_keep_markup_in_a_figure():
    trace = {"name": "<b>A&B</b>\nC", "y": np.arange(2), "hovertemplate": "%{y}<extra></extra>"}
    text = script_json(figure_data({"data": [trace]}))
    assert "<" not in text
    assert json.loads(text)["data"] == [
        trace | {"name": "&lt;b&gt;A&amp;B&lt;/b&gt;<br>C", "y": [0, 1]}
    ]


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1,250,000", 1250000),
        ("$ 40", 40),
        ("7,5", 7.5),
        ("0,125", 0.125),
        ("1,2,3", None),
        ("nan", None),
    ],
)
def test_numbers_as_people_type_them(typed, value):
    form = Form({"area": typed})
    assert form.number("area") == value
    assert form.failed == (value is None)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("5 Nov 2001", "2001-11-05"),
        ("2019", "2019"),
        ("13/5/2020", "2020-05-13"),
        ("3/5/2020", None),
        ("2021-02-30", None),
    ],
)
def test_dates_as_people_type_them(typed, value):
    form = Form({"date": typed})
    assert form.date("date", 2026) == value
    assert form.failed == (value is None)


def test_an_export_is_sorted_like_its_table_and_holds_no_formula():
    table = Table([Column("name", "Name", lambda row: row)], ["A10", None, "=1+1", "a2", "\uff1d2"])
    response = table.csv(TableQuery("/", {"sort": "-name"}), 'a"b')
    rows = ["Name", "'\uff1d2", "A10", "a2", "'=1+1", '""']
    assert response.body.decode("utf-8-sig").split() == rows
    assert response.headers["Content-Disposition"] == 'attachment; filename="a-b.csv"'


def test_the_cache_keeps_one_version_and_drops_the_least_recently_used():
    memo = Memo(10, len)
    memo.keep("a", 1, "xxx")
    memo.keep("b", 1, "xxx")
    assert (memo.find("a", 1), memo.find("b", 2)) == ("xxx", None)
    memo.keep("c", 1, "xxx")
    assert [memo.find(key, 1) for key in "abc"] == ["xxx", None, "xxx"]
