import pytest
from playwright.sync_api import expect

ACTIONS = ["asphalt_overlay", "apc_crack_sealing"]


@pytest.mark.parametrize("phone", [False, True])
def test_rows_and_years_come_and_go_in_place_and_an_error_takes_the_focus(
    plannable, tab_as, viewer, phone
):
    tab = tab_as("editor", "TST", phone=phone)
    page = tab.visit("/airports/TST/scenarios/new")
    page.evaluate("window.neverReloaded = true")
    page.get_by_label("First year").fill("2030")
    page.get_by_label("Years to plan").fill("2")
    page.get_by_label("Year by year").check()
    expect(page.locator("#budget-years input")).to_have_count(2)
    page.get_by_label("Budget for 2030").fill("100,000")
    page.get_by_label("Budget for 2031").fill("plenty")
    page.get_by_role("button", name="Remove action 2").click()
    expect(page.get_by_label("Share of area treated")).to_have_count(len(ACTIONS))
    page.get_by_role("button", name="Add committed work").click()
    row = page.get_by_role("group", name="Committed work 1")
    expect(row.get_by_label("Action")).to_be_focused()
    row.get_by_label("Action").select_option(label="Asphalt overlay")
    row.get_by_label("Or on facility").fill("worn")
    assert page.evaluate("window.neverReloaded")

    row.get_by_label("Or on facility").press("Enter")
    expect(page.get_by_label("Budget for 2031")).to_be_focused()
    tab.check()
    page.get_by_label("Budget for 2031").fill("0")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Saved Base case.")).to_be_visible()
    stored = viewer.get(f"{plannable}/scenarios/Base case").json()
    assert (stored["budget"], list(stored["actions"])) == ([100_000, 0], ACTIONS)
    assert stored["committed"] == [
        {"action": "asphalt_overlay", "year": 2030, "facility_id": "worn"}
    ]
