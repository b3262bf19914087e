"""From an empty installation and a workbook to a downloaded report, on the real processes."""

from datetime import UTC, datetime

import openpyxl
import pytest
from playwright.sync_api import expect

THIS_YEAR = datetime.now(UTC).year
SURVEYS = (THIS_YEAR - 7, THIS_YEAR - 4, THIS_YEAR - 1)
AWKWARD_BRANCH = "<b>TW</b> A&B"


@pytest.fixture
def workbook(tmp_path):
    """As a consultant leaves it: a title, PAVER's names, a column a survey, and no unit of area."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Pavement survey, Hill County Airport"])
    sheet.append([])
    headers = ["Branch ID", "Section ID", "Use", "Surface", "True Area", "Last Const. Date"]
    sheet.append([*headers, *(f"PCI {year}" for year in SURVEYS)])
    for number in range(1, 13):
        branch, use = ("RW 9-27", "RUNWAY") if number <= 8 else (AWKWARD_BRANCH, "TAXIWAY")
        ratings = [96 - number - survey * (2 + number * 3 // 2) for survey in range(3)]
        surface, built = "PCC" if number % 3 == 0 else "AC", THIS_YEAR - 8 - number
        sheet.append(
            [branch, f"{number:02}", use, surface, 20_000 + 1_000 * number, built, *ratings]
        )
    book.save(tmp_path / "Hill County.xlsx")
    return tmp_path / "Hill County.xlsx"


def press(page, name):
    main = page.locator("main")
    main.get_by_role("button", name=name).or_(main.get_by_role("link", name=name)).first.click()


def test_from_a_workbook_to_a_report(deployment, new_tab, workbook):
    server = deployment.serve()
    tab = new_tab(server.url)
    tab.sign_in(server.link)
    page = tab.visit("/")

    expect(page.get_by_role("heading", level=1)).to_have_text("Welcome to Keelplan")
    tab.check()
    page.get_by_label("Airport code").fill("HIL")
    page.get_by_label("Name").fill("Hill County")
    press(page, "Add the airport")

    page.wait_for_url("**/import")
    page.get_by_label("Drop files here").set_input_files(workbook)
    page.get_by_label("Areas are in").select_option("Square feet")
    tab.check()
    press(page, "Read again with these answers")
    expect(page.get_by_role("cell", name="21,000 ft²")).to_be_visible()
    press(page, "Import these records")
    expect(page.get_by_text("The records are stored")).to_be_visible()
    expect(page.locator(".stat-value")).to_have_text(["12", "36", "0", "0"])

    press(page, "Next: set the budget")
    expect(page.get_by_label("General aviation")).to_be_checked()
    page.get_by_label("Budget each year").fill("150,000")
    page.get_by_label("Grant on top of it").fill("2,000,000")
    page.get_by_label("Year of the grant").fill(str(THIS_YEAR + 3))
    tab.check()
    page.get_by_role("button", name="Make the plan").click()

    page.get_by_role("button", name="Adopt this plan").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Adopted")
    tab.check()
    press(page, "Report")
    press(page, "Draw up the programme")
    expect(page.get_by_text("has no capital programme yet")).to_have_count(0)
    page.wait_for_load_state()
    expect(page.locator("kp-job")).to_have_count(0)
    with page.expect_download() as started:
        press(page, "Download .html")
    report = workbook.with_name(started.value.suggested_filename)
    started.value.save_as(report)

    page.get_by_role("link", name="Overview").first.click()
    expect(page.get_by_text("It uses the latest records")).to_be_visible()
    expect(page.get_by_role("navigation", name="Steps to your first plan")).to_have_count(0)

    page.goto(report.as_uri())
    for words in ("Hill County", AWKWARD_BRANCH, "Assumed costs", "Capital programme"):
        expect(page.locator("body")).to_contain_text(words, ignore_case=True)
