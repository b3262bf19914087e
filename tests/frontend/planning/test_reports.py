import csv
import io
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

AWKWARD = ("=1+1", "<r><t>007</t></r>", "</script><img src=x onerror=alert(1)>", "http://x.org")
SCENARIO = """
start_year = 2030
years = 3
max_share = [1.0, 0.3, 0.1]
budget = 400000
assumed_costs = true

[actions."<i>overlay</i>"]
kind = "major"
surfaces = ["APC"]
unit_cost = 50

[capital]
federal_share = 0.75
state_share = 0.05
"""


@pytest.fixture
def folder(tmp_path, ohare):
    """Four facilities of 1,000 m2 in the worst state: each needs a $50,000 overlay at once."""
    folder = tmp_path / "field"
    folder.mkdir()
    header = ("facility_id", "branch", "surface", "area_m2", "state", "age_in_state")
    with (folder / "facilities.csv").open("w", newline="") as stream:
        rows = [(name, "@RW1", "APC", 1000, 3, 0) for name in AWKWARD]
        csv.writer(stream).writerows([header, *rows])
    (folder / "scenario.toml").write_text(SCENARIO)
    (folder / "airport.toml").write_text('name = "Test <b>Field</b>"\nsimulated = true\n')
    shutil.copy(ohare / "model.json", folder)
    return folder


@pytest.fixture
def report(folder, keelplan):
    def write(suffix, *flags):
        path = folder.with_suffix(suffix)
        outcome = keelplan("plan", folder, "--runs", 5, "--workers", 1, "--out", path, *flags)
        assert outcome.code == 0, outcome.stderr
        return path

    return write


def test_the_workbook_holds_numbers_charts_and_labels_and_keeps_text_as_text(report):
    path = report(".xlsx", "--area-unit", "ft2", "--currency", "eur")
    book = openpyxl.load_workbook(path)
    header, *work = list(book["Work list"].values)[1:]
    assert header[5:7] == ("Area (ft²)", "Cost (EUR)")
    assert [row[0] for row in work] == list(AWKWARD)
    assert work[0][5:7] == pytest.approx((10_763.91, 50_000))
    first_project = list(book["Capital programme"].values)[2]
    assert first_project[-4:] == pytest.approx((200_000, 150_000, 10_000, 40_000))
    assert ("Funding", "75% federal, 5% state and 20% local") in book["Assumptions"].values
    for sheet in book:
        assert sheet["A1"].value.endswith("(Simulated data, Assumed costs)")
        assert not any(cell.data_type == "f" or cell.hyperlink for row in sheet for cell in row)
    with zipfile.ZipFile(path) as parts:
        assert sum(name.startswith("xl/charts/") for name in parts.namelist()) == 2
        assert b'<c:min val="0"/>' in parts.read("xl/charts/chart1.xml")


def test_the_csv_is_one_table_whose_columns_can_be_summed(report):
    rows = list(csv.DictReader(io.StringIO(report(".csv").read_text("utf-8-sig"))))
    assert {row["section"] for row in rows} == {"work", "project", "year", "assumption"}
    assert (rows[0]["facility_id"], rows[0]["branch"]) == ("'=1+1", "'@RW1")
    assert sum(float(row["cost"] or 0) for row in rows) == 200_000
    assert sum(float(row["federal_cost"] or 0) for row in rows if row["year"] == "2030") == 150_000
    assert {row["labels"] for row in rows} == {"Simulated data, Assumed costs"}


def test_the_page_stands_alone_and_prints_with_its_labels_on_every_sheet(report, new_tab):
    path = report(".html")
    tab = new_tab("http://no-site.invalid")
    page = tab.visit(path.as_uri())
    expect(page.locator("#cost-chart .legend")).to_contain_text("<i>overlay</i>")
    expect(page.get_by_role("rowheader", name=AWKWARD[2])).to_be_visible()
    expect(page.locator("img, b:text('Field')")).to_have_count(0)
    tab.check()
    page.pdf(path=path.with_suffix(".pdf"), format="Letter")
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext to read the printed pages")
    printed = subprocess.check_output(["pdftotext", path.with_suffix(".pdf"), "-"], text=True)
    sheets = printed.split("\f")[:-1]
    assert all("Simulated data, Assumed costs" in sheet for sheet in sheets)
    assert re.search(r"In 2030, renew 4 sections on @RW1, for \$200k", sheets[0])
    assert "$150,000" in printed


def test_with_no_runs_the_report_says_why_it_has_no_programme(report):
    text = report(".csv", "--runs", 0).read_text("utf-8-sig")
    assert "The report has no capital programme." in text


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("plan.pdf", (), ".html, .xlsx, .csv, .json"),
        ("nowhere/plan.html", (), "a folder that exists"),
        ("facilities.csv", (), "made from this file"),
        ("plan.csv", ("--currency", "$"), "three letters"),
    ],
)
def test_a_file_that_cannot_be_written_is_refused_at_once(folder, keelplan, name, flags, said):
    outcome = keelplan("plan", folder, "--out", folder / name, *flags)
    assert outcome.code == 2
    assert said in " ".join(outcome.stderr.split())


@pytest.mark.parametrize("runs", [0, 2])
def test_a_stored_plan_downloads_in_each_format(plan_page, viewer, runs):
    address = plan_page(runs=runs, name="Für den Vorstand")
    files = {kind: viewer.get(f"{address}/report.{kind}") for kind in ("html", "xlsx", "csv")}
    assert all("attachment" in one.headers["Content-Disposition"] for one in files.values())
    assert "<h1>Für den Vorstand" in files["html"].text
    assert (
        openpyxl.load_workbook(io.BytesIO(files["xlsx"].content))["Work list"]["A3"].value == "worn"
    )
    assert "work,worn,RW1" in files["csv"].text
