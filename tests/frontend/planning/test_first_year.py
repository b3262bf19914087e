"""Planning again during the first year, from the API to the pages and reports."""

import io

import pytest
from openpyxl import load_workbook

from keelplan.service.store.columns import now
from tests.frontend.planning.markup import text_of

YEAR = now().year
LEFT_OUT = f"leaves out 1 of the inspections and work records, as they are dated after {YEAR - 1}"


@pytest.fixture
def scenario(plannable, editor):
    return lambda **changes: editor.patch(f"{plannable}/scenarios/default", json=changes).json()


def work_of(client, airport, plan):
    first_year = client.get(f"{airport}/plans/{plan['id']}/result").json()["first_year"]
    return {one["facility_id"]: one["action"] for one in first_year}


def test_the_years_work_and_ratings_change_the_next_plan(scenario, make_plan, plannable, editor):
    scenario(start_year=YEAR, budget=400_000)
    first = make_plan()
    editor.patch(f"{plannable}/plans/{first['id']}", json={"adopted": True}).raise_for_status()
    paid = {"date": f"{YEAR}-01", "facility_ids": ["worn"], "costs": {"worn": 70_000}}
    editor.post(f"{plannable}/plans/{first['id']}/work-done", json=paid).raise_for_status()
    rating = {"facility_id": "new/2", "date": f"{YEAR}-01-01", "pci": 20}
    editor.post(f"{plannable}/inspections", json=rating).raise_for_status()

    second = make_plan(runs=2)
    before, after = (work_of(editor, plannable, plan) for plan in (first, second))
    assert (before["worn"], after["worn"]) == ("asphalt_overlay", "do_nothing")
    assert before["new/2"] != after["new/2"] == "asphalt_overlay"
    said = "It leaves $330,000 of that year's budget of $400,000."
    assert said in text_of(editor.get(f"/airports/TST/plans/{second['id']}"))


def test_every_page_and_report_says_that_later_records_stay_out(
    scenario, make_plan, plannable, editor
):
    scenario(start_year=YEAR - 1)
    first = make_plan()
    rating = {"facility_id": "new/2", "date": f"{YEAR}-01-01", "pci": 20}
    editor.post(f"{plannable}/inspections", json=rating).raise_for_status()
    second = make_plan(runs=2)
    editor.patch(f"{plannable}/plans/{second['id']}", json={"adopted": True}).raise_for_status()

    assert work_of(editor, plannable, second) == work_of(editor, plannable, first)
    assert [notice["code"] for notice in second["notices"]] == ["records_after_date"]
    changes = editor.get(f"{plannable}/plans/{second['id']}/changes").json()
    assert "PCI 20" not in str(changes) and "different last rating" not in str(changes)

    plan = f"/plans/{second['id']}"
    tabs = ("", "/work", "/costs", "/condition", "/practice", "/capital", "/what-if", "/report")
    pages = ("", "/map", "/facility?id=worn", "/plans/compare", *(plan + tab for tab in tabs))
    for page in (*pages, f"{plan}/report.html", f"{plan}/report.csv"):
        assert LEFT_OUT in text_of(editor.get(f"/airports/TST{page}")), page
    assert "Leaves out later records" in text_of(editor.get("/airports/TST/plans"))
    workbook = load_workbook(io.BytesIO(editor.get(f"/airports/TST{plan}/report.xlsx").content))
    assert LEFT_OUT in str([*workbook.worksheets[0].values])
