from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.stores import both_databases, counted_queries

FACILITIES = "/api/v1/airports/TST/facilities"
PLAIN = {"facility_id": "A-1", "branch": "A", "surface": "AC", "area_m2": 100}
SQUARE = {"type": "Polygon", "coordinates": [[[-87, 41], [-87, 42], [-86, 42], [-87, 41]]]}


def ids(response):
    return [facility["facility_id"] for facility in response.json()["items"]]


@pytest.mark.parametrize("name", ["07R/25L", "a b?c#d", "100%", "Süd <b>", "a/../b", "2E1"])
def test_any_text_is_an_id(airport, editor, name):
    made = editor.post(FACILITIES, json=PLAIN | {"facility_id": name})
    assert editor.get(made.headers["location"]).json()["facility_id"] == name


@both_databases
def test_a_row_of_the_file_is_a_body_and_other_columns_are_attributes(airport, editor):
    row = PLAIN | {
        "facility_id": 12,
        "location": "Keel",
        "surface": "apc",
        "use": "",
        "constructed": 1998,
    }
    made = editor.post(FACILITIES, json=row | {"class": "MA", "traffic": 3, "shape": SQUARE}).json()
    assert (made["facility_id"], made["location"], made["use"]) == ("12", "keel", None)
    assert (made["constructed"], made["surface"], made["shape"]) == ("1998", "APC", SQUARE)
    assert made["attributes"] == {"class": "MA", "traffic": 3.0}


def test_patch_keeps_what_it_does_not_name_and_put_clears_it(airport, editor):
    editor.post(FACILITIES, json=PLAIN | {"use": "apron", "class": "MA", "traffic": 3})
    patched = editor.patch(f"{FACILITIES}/A-1", json={"area_m2": 5, "traffic": None}).json()
    assert (patched["use"], patched["attributes"]) == ("apron", {"class": "MA"})
    replaced = editor.put(f"{FACILITIES}/A-1", json=PLAIN).json()
    assert (replaced["area_m2"], replaced["use"], replaced["attributes"]) == (100, None, {})


def test_what_get_gave_can_be_put_back(airport, editor):
    made = editor.post(FACILITIES, json=PLAIN | {"class": "MA", "shape": SQUARE}).json()
    assert editor.put(f"{FACILITIES}/A-1", json=made).json() == made


def test_every_fault_of_a_body_is_reported_at_once(airport, editor):
    body = {"facility_id": " ", "surface": "AC", "area_m2": True, "constructed": "2999"}
    body |= {"location": "edge", "shape": {"type": "Point", "coordinates": [500_000, 4_000_000]}}
    refused = editor.post(FACILITIES, json=body)
    assert refused.status_code == 422
    assert {error["column"] for error in refused.json()["errors"]} == {
        *("facility_id", "branch", "area_m2", "constructed", "location", "shape")
    }
    assert editor.get(FACILITIES).json()["total"] == 0


@pytest.mark.parametrize("field", ["branch", "area_m2", "facility_id"])
def test_a_required_field_cannot_be_emptied(small_airport, editor, field):
    assert editor.patch(f"{FACILITIES}/007", json={field: None}).status_code == 422


def test_renaming_keeps_the_history_and_cannot_take_another_id(small_airport, editor):
    assert editor.patch(f"{FACILITIES}/007", json={"facility_id": "a-2"}).status_code == 409
    editor.patch(f"{FACILITIES}/007", json={"facility_id": "008"})
    assert editor.get(f"{small_airport}/work").json()["items"][0]["facility_id"] == "008"


@both_databases
def test_lists_sort_filter_and_page(small_airport, editor):
    assert ids(editor.get(FACILITIES)) == ["07R/25L", "a-2", "007"]
    assert ids(editor.get(FACILITIES, params={"sort": "-area_m2"})) == ["07R/25L", "007", "a-2"]
    assert ids(editor.get(FACILITIES, params={"branch": "RW7", "surface": "APC"})) == ["a-2"]
    assert ids(editor.get(FACILITIES, params={"search": "twa"})) == ["007"]
    assert ids(editor.get(FACILITIES, params={"search": "%"})) == []
    first = editor.get(FACILITIES, params={"limit": 2, "sort": "area_m2"})
    last = editor.get(first.json()["next"])
    assert (ids(first), ids(last), last.json()["next"]) == (["a-2", "007"], ["07R/25L"], None)
    assert editor.get(FACILITIES, params={"sort": "colour"}).json()["code"] == "unknown_sort"


@pytest.mark.parametrize("kind", ["facilities", "inspections"])
def test_a_list_takes_as_many_queries_for_three_rows_as_for_one(small_airport, editor, store, kind):
    counts = []
    for limit in (1, 3):
        with counted_queries(store) as statements:
            page = editor.get(f"{small_airport}/{kind}", params={"limit": limit}).json()
        assert len(page["items"]) == limit
        counts.append(len(statements))
    assert counts[0] == counts[1]


@both_databases
def test_of_several_edits_made_on_one_version_exactly_one_is_stored(small_airport, editor):
    address = f"{FACILITIES}/007"
    seen = editor.get(address).headers["etag"]

    def edit(area):
        return editor.patch(address, json={"area_m2": area}, headers={"If-Match": seen})

    with editor, ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(edit, range(1, 7)))
    assert sorted(answer.status_code for answer in answers) == [200, *[412] * 5]
    winner = next(answer.json() for answer in answers if answer.is_success)
    assert editor.get(address).json() == winner
    assert editor.delete(address, headers={"If-Match": seen}).status_code == 412
    assert editor.patch(address, json={"version": 1, "use": "apron"}).status_code == 412


@both_databases
def test_many_unconditional_edits_at_once_all_take_effect(small_airport, editor):
    def edit(number):
        return editor.patch(f"{FACILITIES}/007", json={f"note{number}": number}).status_code

    with editor, ThreadPoolExecutor(60) as pool:
        assert set(pool.map(edit, range(60))) == {200}
    assert len(editor.get(f"{FACILITIES}/007").json()["attributes"]) == 60


def test_funding_is_marked_by_branch_or_facility_and_outdates_no_plan(small_airport, editor):
    def mark(**body):
        return editor.post(f"{small_airport}/funding", json=body).json()

    revision = editor.get(small_airport).json()["revision"]
    assert mark(branch="RW7", federally_funded=True) == {"changed": 2}
    assert mark(branch="RW 7", federally_funded=True)["code"] == "unknown_branch"
    editor.patch(f"{small_airport}/facilities/a-2", json={"federally_funded": False})
    funded = editor.get(f"{small_airport}/facilities", params={"federally_funded": True}).json()
    assert [one["facility_id"] for one in funded["items"]] == ["07R/25L"]
    assert mark(federally_funded=True) == {"changed": 2}
    assert editor.get(small_airport).json()["revision"] == revision


def test_an_imported_attribute_named_like_a_field_does_not_stop_an_edit(airport, editor):
    layer = "facility_id,branch,surface,area_m2,shape,version\nk,B,PCC,100,square,5\n"
    editor.post("/api/v1/airports/TST/imports", files={"files": ("facilities.csv", layer)})
    address = "/api/v1/airports/TST/facilities/k"
    edited = editor.put(address, json=editor.get(address).json() | {"area_m2": 5}).json()
    assert (edited["area_m2"], edited["attributes"]) == (5, {"shape": "square", "version": 5})
