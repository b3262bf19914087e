import pytest

from tests.service.imports.uploads import Uploads, codes
from tests.stores import both_databases

AIRPORT = "/api/v1/airports/TST"
CHANGES = {
    "f.csv": "id,branch,surface,area_m2,constructed,traffic\na,RW,PCC,100,1990,5\nc,RW,AC,50,,",
    "i.csv": "facility_id,date,pci\na,2020-05-01,75\nc,2021,60",
    "w.csv": "facility_id,date,action,cost\nb,2019,apc_patching,500\nb,2019,apc_patching,9",
    "airport.toml": "simulated = true",
}


@pytest.fixture
def uploads(editor, airport, store):
    return Uploads(editor, store)


def undo(uploads, answer, **body):
    return uploads.client.post(f"{answer.headers['Location']}/undo", json=body)


@both_databases
def test_imports_are_undone_last_first(uploads):
    empty = uploads.network()
    first = uploads.stock()
    stocked = uploads.network()
    second = uploads.post(CHANGES, on_conflict="replace")
    changed = uploads.network()
    assert (changed.facilities[0].surface, changed.work[1].cost, changed.simulated) == (
        "PCC",
        9,
        True,
    )

    assert codes(undo(uploads, first)) == (409, {"changed_since"})
    assert undo(uploads, second).json()["status"] == "undone"
    assert uploads.network() == stocked
    assert undo(uploads, first).status_code == 200
    assert uploads.network() == empty
    assert codes(undo(uploads, first)) == (409, {"not_committed"})


def test_an_earlier_import_is_undone_alone_where_nothing_rests_on_it(uploads):
    uploads.stock()
    earlier = uploads.post({"i.csv": "id,date,pci\na,2021,60"})
    uploads.post({"i.csv": "id,date,pci\na,2022,50"})
    undo(uploads, earlier)
    assert [date for _, date, _ in uploads.ratings()] == ["2020-05-01", "2020-05-01", "2022"]


@pytest.mark.parametrize(
    ("method", "path", "body"),
    [
        ("PATCH", "facilities/a", {"area_m2": 150}),
        ("POST", "inspections", {"facility_id": "a", "date": "2024", "pci": 50}),
    ],
)
def test_later_edits_are_lost_only_on_request(uploads, method, path, body):
    answer = uploads.stock()
    assert uploads.client.request(method, f"{AIRPORT}/{path}", json=body).is_success
    before = uploads.state()
    assert codes(undo(uploads, answer)) == (409, {"changed_since"})
    assert uploads.state() == before
    undo(uploads, answer, discard_later_changes=True)
    assert uploads.network().facilities == ()


def test_a_scenario_displaces_the_default_without_overwriting_it(uploads):
    def scenarios():
        listed = uploads.client.get(f"{AIRPORT}/scenarios").json()["items"]
        return [(each["name"], each["is_default"]) for each in listed]

    uploads.stock(**{"scenario.toml": "start_year = 2030"})
    second = uploads.post({"scenario.toml": "start_year = 2031"})
    assert (
        uploads.post({"scenario.toml": "start_year = 2031"}).json()["report"]["scenario"]
        == "unchanged"
    )
    assert scenarios() == [("default", False), ("imported", True)]
    undo(uploads, second)
    assert scenarios() == [("default", True)]
