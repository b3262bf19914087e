from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from sqlalchemy import func, select

from keelplan.service.airports.service import create_airport
from keelplan.service.airports.tables import AirportRow, InspectionRow
from tests.stores import both_databases, stored_rows

AIRPORTS = "/api/v1/airports"


@both_databases
def test_an_airport_is_made_from_a_code_and_found_in_any_letter_case(editor):
    made = editor.post(AIRPORTS, json={"code": "Ord", "currency": "eur"})
    assert made.status_code == 201
    assert made.headers["location"] == f"{AIRPORTS}/Ord"
    found = editor.get(f"{AIRPORTS}/ORD").json()
    assert (found["name"], found["currency"], found["area_unit"]) == ("Ord", "EUR", "m2")
    assert editor.post(AIRPORTS, json={"code": "ORD"}).json()["code"] == "duplicate_airport"


@both_databases
def test_two_who_take_one_code_at_once_in_different_letter_case_make_one_airport(
    store, editor, session
):
    with ThreadPoolExecutor(1) as pool, store.transaction() as first:
        create_airport(first, "ORD")
        second = pool.submit(editor.post, AIRPORTS, json={"code": "ord"})
        wait([second], timeout=1)
    assert second.result().json()["code"] == "duplicate_airport"
    assert session.scalars(select(AirportRow.code)).all() == ["ORD"]


@pytest.mark.parametrize("code", ["", "a/b", "..", "O R D", "x" * 41])
def test_a_code_that_could_not_stand_in_an_address_is_refused(editor, code):
    refused = editor.post(AIRPORTS, json={"code": code})
    assert (refused.status_code, refused.json()["errors"][0]["column"]) == (422, "code")


def test_a_caller_lists_only_their_own_airports(editor, client_as):
    for code in ("ORD", "MDW", "SYR"):
        editor.post(AIRPORTS, json={"code": code})
    page = client_as("viewer", "SYR", "MDW").get(AIRPORTS).json()
    assert ([airport["code"] for airport in page["items"]], page["total"]) == (["MDW", "SYR"], 2)


def test_an_unknown_airport_looks_like_any_other_to_one_who_may_not_see_it(airport, client_as):
    assert client_as("editor", "TST").get(f"{AIRPORTS}/NONE").status_code == 403
    assert client_as("viewer").get(f"{AIRPORTS}/NONE").status_code == 404


@both_databases
def test_only_an_admin_deletes_an_airport_and_its_records_go_too(
    small_airport, editor, admin, session
):
    assert editor.delete(small_airport).status_code == 403
    assert admin.delete(small_airport).status_code == 204
    assert session.scalar(select(func.count(InspectionRow.id))) == 0


def test_a_role_at_a_deleted_airport_does_not_pass_to_the_next_of_that_code(
    airport, admin, client_as
):
    former = client_as("editor", "TST")
    admin.delete(f"{AIRPORTS}/TST")
    admin.post(AIRPORTS, json={"code": "TST"})
    assert former.get(f"{AIRPORTS}/TST").status_code == 403
    assert former.get(AIRPORTS).json()["total"] == 0


@both_databases
def test_the_revision_rises_only_when_a_record_changes(small_airport, editor):
    def revision():
        return editor.get(small_airport).json()["revision"]

    start = revision()
    editor.patch(small_airport, json={"name": "Renamed"})
    editor.patch(f"{small_airport}/facilities/007", json={"area_m2": 500})
    editor.post(
        f"{small_airport}/inspections", json={"facility_id": "none", "date": 2020, "pci": 1}
    )
    assert revision() == start
    editor.patch(f"{small_airport}/facilities/007", json={"area_m2": 501})
    editor.delete(f"{small_airport}/work/1")
    assert revision() == start + 2


def test_new_records_do_not_outdate_an_edit_of_the_airport_itself(small_airport, editor):
    edited = editor.patch(small_airport, json={"area_unit": "ft2"}, headers={"If-Match": '"1"'})
    assert (edited.status_code, edited.json()["version"]) == (200, 2)


def test_drive_bys_are_logged_latest_first_and_can_be_corrected(small_airport, editor):
    address = f"{small_airport}/drive-bys"
    for day in ("2024-01-05", "2024-03-04", "2024-02-06"):
        made = editor.post(address, json={"date": day, "inspector": "Ana", "findings": " "})
    editor.patch(made.headers["location"], json={"findings": "Spall at A3"})
    items = editor.get(address, params={"since": "2024-02-01"}).json()["items"]
    assert [(one["date"], one["findings"]) for one in items] == [
        ("2024-03-04", None),
        ("2024-02-06", "Spall at A3"),
    ]
    assert editor.delete(made.headers["location"]).status_code == 204
    assert editor.get(made.headers["location"]).status_code == 404


@both_databases
def test_a_busy_airport_is_deleted_with_all_that_it_has(busy_installation, admin, store):
    assert admin.delete("/api/v1/airports/TST").status_code == 204
    left = {table for table, rows in stored_rows(store).items() if rows}
    assert left == {"airports", "changes", "grants", "tokens", "users", "work_codes"}
