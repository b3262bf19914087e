import pytest

from keelplan.network.dates import PartialDate
from keelplan.network.records import Distress, Facility, Inspection, Work
from keelplan.service.airports.network import load_network
from tests.stores import both_databases

INSPECTIONS = "/api/v1/airports/TST/inspections"
WORK = "/api/v1/airports/TST/work"


@both_databases
def test_the_network_comes_back_in_the_order_it_was_stored(small_airport, editor, session, airport):
    distress = {"type": "L&T cracking", "severity": "M", "quantity": 12}
    editor.post(INSPECTIONS, json={"facility_id": "a-2", "date": "2001", "distresses": [distress]})
    editor.patch(
        f"{small_airport}/facilities/07R/25L", json={"constructed": "1990-07", "rank": "P"}
    )
    network = load_network(session, airport)
    assert network.facilities == (
        Facility(
            "07R/25L", "RW7", "PCC", 900, None, None, PartialDate(1990, 7), attributes={"rank": "P"}
        ),
        Facility("a-2", "RW7", "APC", 300),
        Facility("007", "TWA", "APC", 500),
    )
    assert network.inspections == (
        Inspection("07R/25L", PartialDate(2015), 90),
        Inspection("07R/25L", PartialDate(2019, 6), 78),
        Inspection("007", PartialDate(2019, 6, 20), 55.5),
        Inspection("a-2", PartialDate(2001), None, (Distress("L&T cracking", "M", 12),)),
    )
    assert network.work == (Work("007", PartialDate(2008), "asphalt_overlay"),)


@pytest.mark.parametrize(
    ("change", "status", "column"),
    [
        ({"pci": 101}, 422, "pci"),
        ({"pci": None}, 422, "pci"),
        ({"date": "2021-02-30"}, 422, "date"),
        ({"date": "03/04/2021"}, 422, "date"),
        ({"date": "2999"}, 422, "date"),
        ({"facility_id": "none"}, 422, "facility_id"),
        ({"pic": 70}, 422, "pic"),
        ({"date": "2019-06-20"}, 409, "date"),
    ],
)
def test_a_bad_inspection_is_refused_by_field(small_airport, editor, change, status, column):
    body = {"facility_id": "007", "date": "2021", "pci": 50} | change
    for refused in (editor.post(INSPECTIONS, json=body), editor.put(f"{INSPECTIONS}/1", json=body)):
        assert (refused.status_code, refused.json()["errors"][0]["column"]) == (status, column)
    assert [one["pci"] for one in editor.get(INSPECTIONS).json()["items"]] == [90, 78, 55.5]


@both_databases
@pytest.mark.parametrize(
    ("where", "dates"),
    [
        ({"since": "2015-08-01", "until": "2019-05"}, ["2015"]),
        ({"since": "2019-06-21"}, ["2019-06"]),
        ({"until": "2019", "sort": "-date"}, ["2019-06-20", "2019-06", "2015"]),
        ({"facility_id": "07R/25L", "sort": "pci"}, ["2019-06", "2015"]),
        ({"branch": "TWA"}, ["2019-06-20"]),
    ],
)
def test_a_period_takes_in_every_record_that_may_fall_in_it(small_airport, viewer, where, dates):
    assert [one["date"] for one in viewer.get(INSPECTIONS, params=where).json()["items"]] == dates


def test_an_inspection_can_be_moved_to_the_right_facility(small_airport, editor):
    moved = editor.patch(f"{INSPECTIONS}/1", json={"facility_id": "a-2"}).json()
    assert (moved["facility_id"], moved["pci"], moved["version"]) == ("a-2", 90, 2)


def test_a_record_is_not_reached_through_another_airport(small_airport, editor):
    editor.post("/api/v1/airports", json={"code": "OTH"})
    for kind in ("inspections", "work"):
        assert editor.delete(f"/api/v1/airports/OTH/{kind}/1").status_code == 404


def test_the_same_work_sent_twice_is_stored_once_but_a_second_patch_is_not_the_same(
    small_airport, editor
):
    patch = {"facility_id": "007", "date": "2020", "action": "apc_patching", "quantity": 4}
    sent = (patch, patch, patch | {"quantity": 9})
    assert [editor.post(WORK, json=body).status_code for body in sent] == [201, 409, 201]
    assert editor.get(WORK, params={"action": "apc_patching"}).json()["total"] == 2


def test_an_overlay_renews_the_facility_only_when_asked(small_airport, editor):
    address = f"{small_airport}/facilities/07R/25L"
    editor.patch(address, json={"state": 2, "age_in_state": 3})
    overlay = {"facility_id": "07R/25L", "date": "2020", "action": "asphalt_overlay"}

    def after(year, **params):
        editor.post(WORK, json=overlay | {"date": year}, params=params).raise_for_status()
        facility = editor.get(address).json()
        return facility["surface"], facility["state"]

    assert after("2020") == ("PCC", 2)
    assert after("2010", renew=True) == ("PCC", 2)
    assert after("2021", renew=True) == ("APC", None)


@pytest.fixture
def stated(small_airport, editor):
    """States the condition of the PCC facility, and gives a way to read it back."""
    address = f"{small_airport}/facilities/07R/25L"
    editor.patch(address, json={"state": 2, "age_in_state": 3}).raise_for_status()
    return lambda: tuple(map(editor.get(address).json().get, ("surface", "state", "age_in_state")))


def renewing(editor, year, action="asphalt_overlay"):
    work = {"facility_id": "07R/25L", "date": year, "action": action}
    answer = editor.post(WORK, json=work, params={"renew": True}).raise_for_status()
    assert answer.json()["version"] == 1
    return answer.headers["Location"]


@both_databases
@pytest.mark.parametrize(
    ("actions", "deleted", "surface_between"),
    [
        (("asphalt_overlay", "asphalt_overlay"), (0, 1), "APC"),
        (("asphalt_overlay", "asphalt_overlay"), (1, 0), "APC"),
        (("asphalt_overlay", "pcc_slab_replacement"), (0, 1), "PCC"),
        (("pcc_slab_replacement", "asphalt_overlay"), (1, 0), "PCC"),
    ],
)
def test_deleting_major_work_leaves_the_facility_as_it_would_be_without_it(
    stated, editor, actions, deleted, surface_between
):
    work = [renewing(editor, *each) for each in zip(("2020", "2022"), actions, strict=True)]
    assert stated() == ("APC", None, None)
    editor.delete(work[deleted[0]]).raise_for_status()
    assert stated() == (surface_between, None, None)
    editor.delete(work[deleted[1]], headers={"If-Match": '"1"'}).raise_for_status()
    assert stated() == ("PCC", 2, 3)


def test_deleting_an_overlay_keeps_what_was_edited_since(stated, small_airport, editor):
    overlay = renewing(editor, "2020")
    editor.patch(f"{small_airport}/facilities/07R/25L", json={"surface": "AAC", "state": 1})
    editor.delete(overlay).raise_for_status()
    assert stated() == ("AAC", 1, None)


def test_a_renewal_follows_a_corrected_action_or_facility(stated, small_airport, editor):
    work = renewing(editor, "2020")
    editor.patch(work, json={"cost": 5, "date": "2021"}).raise_for_status()
    assert stated() == ("APC", None, None)
    editor.patch(work, json={"action": "pcc_patching"}).raise_for_status()
    assert stated() == ("PCC", 2, 3)
    editor.patch(work, json={"action": "asphalt_overlay"}, params={"renew": True})
    assert stated() == ("APC", None, None)
    other = f"{small_airport}/facilities/a-2"
    editor.patch(other, json={"surface": "PCC"})
    editor.patch(work, json={"facility_id": "a-2"}).raise_for_status()
    assert (stated(), editor.get(other).json()["surface"]) == (("PCC", 2, 3), "APC")


def test_minor_work_gives_its_surface_and_keeps_the_stated_condition(stated, small_airport, editor):
    coat = {"kind": "minor", "surfaces": ["PCC"], "unit_cost": 1, "becomes": "APC"}
    scenario = {"name": "default", "start_year": 2030, "actions": {"coat": coat}}
    editor.post(f"{small_airport}/scenarios", json=scenario).raise_for_status()
    work = renewing(editor, "2020", "coat")
    assert stated() == ("APC", 2, 3)
    editor.delete(work).raise_for_status()
    assert stated() == ("PCC", 2, 3)


def test_major_work_that_the_catalog_lacks_renews_until_it_is_said_to_be_minor(stated, editor):
    work = {"facility_id": "07R/25L", "date": "2020", "action": "rebuilt", "major": True}
    answer = editor.post(WORK, json=work, params={"renew": True}).raise_for_status()
    assert stated() == ("PCC", None, None)
    editor.patch(answer.headers["Location"], json={"major": False}).raise_for_status()
    assert stated() == ("PCC", 2, 3)
