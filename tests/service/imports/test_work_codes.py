"""Work codes in imports: proposed, changed, stored, and remembered for other airports."""

import json

import pytest

from keelplan.planning.scenario import paper_scenario
from keelplan.service.airports.service import create_airport
from keelplan.service.jobs.snapshot import Snapshot
from tests.service.imports.uploads import ADDRESS, FACILITIES, Uploads, codes
from tests.stores import both_databases

HISTORY = """Section,Work Date,Work Code,Work Description,Major M&R
a,2010,OL-AS,Overlay - AC Structural,True
b,2010,OL-AS,Overlay - AC Structural,True
a,2015,SS-FS,Fog Seal,False
a,2015,ST-SS,Slurry Seal,False
a,2018,ZZ,,
"""
FILES = {"f.csv": FACILITIES, "w.csv": HISTORY}
AS_PROPOSED = [
    *(("mill_and_overlay", True), ("composite_mill_and_overlay", True)),
    *(("surface_treatment", False), ("surface_treatment", False), ("ZZ", None)),
]
WORK_CODES = "/api/v1/work-codes"


@pytest.fixture
def uploads(editor, airport, store):
    return Uploads(editor, store)


@pytest.fixture
def elsewhere(admin, store):
    """Imports bare codes at the airport TWO, and gives the report."""
    with store.session() as session:
        create_airport(session, "TWO")
        session.commit()

    def post(*bare, **options):
        work = "Section,Work Date,Work Code\n" + "".join(f"a,2001,{code}\n" for code in bare)
        files = [("files", each) for each in {"f.csv": FACILITIES, "w.csv": work}.items()]
        answer = admin.post(ADDRESS.replace("TST", "TWO"), files=files, data=options)
        return answer.raise_for_status().json()["report"]

    return post


def done(uploads):
    return [(one.action, one.major) for one in uploads.network().work]


def choosing(**actions):
    return json.dumps({"actions": actions})


def treatments(report):
    return [(one["treatment"], one["basis"]) for one in report["work_codes"]]


@both_databases
def test_proposals_are_stored_and_survive_export_and_snapshot(uploads):
    uploads.post(FILES).raise_for_status()
    assert done(uploads) == AS_PROPOSED
    before = uploads.state()
    exported = uploads.client.get("/api/v1/airports/TST/export?format=xlsx").content
    for files in (FILES, {"export.xlsx": exported}):
        assert uploads.post(files).json()["report"]["work"]["unchanged"] == 5
    assert uploads.state() == before
    frozen = Snapshot(before[0], paper_scenario(2030)).to_bytes()
    assert Snapshot.from_bytes(frozen).network.work == before[0].work


@both_databases
def test_work_stored_under_its_codes_gains_treatments_and_undo_takes_them_back(uploads):
    bare = "".join(line.rsplit(",", 2)[0] + "\n" for line in HISTORY.splitlines())
    uploads.post(FILES | {"w.csv": bare}).raise_for_status()
    before = done(uploads)
    assert before[0] == ("OL-AS", None)
    again = uploads.post(FILES).json()
    assert (again["report"]["work"]["new"], done(uploads)) == (0, AS_PROPOSED)
    uploads.client.post(f"{ADDRESS}/{again['id']}/undo").raise_for_status()
    assert done(uploads) == before


def test_another_choice_for_stored_work_is_a_conflict_and_never_a_second_record(uploads):
    uploads.post(FILES)
    mapping = choosing(**{"SS-FS": "new_construction"})
    assert codes(uploads.post(FILES, mapping=mapping)) == (409, {"conflicting_value"})
    uploads.post(FILES, mapping=mapping, on_conflict="replace").raise_for_status()
    assert done(uploads) == [*AS_PROPOSED[:2], ("new_construction", True), *AS_PROPOSED[3:]]


@both_databases
def test_the_next_airport_knows_the_codes_until_the_import_is_undone(uploads, elsewhere):
    first = uploads.post(FILES, mapping=choosing(ZZ="crack_seal"), preview="true").json()
    assert treatments(elsewhere("ZZ", preview="true")) == [(None, None)]
    uploads.client.post(f"{ADDRESS}/{first['id']}/commit").raise_for_status()
    assert treatments(elsewhere("ol-as", "ZZ", preview="true")) == [
        ("mill_and_overlay", "remembered"),
        ("crack_seal", "remembered"),
    ]
    uploads.client.post(f"{ADDRESS}/{first['id']}/undo").raise_for_status()
    assert treatments(elsewhere("ZZ", preview="true")) == [(None, None)]


def test_an_airports_own_names_are_not_shown_to_another(uploads, elsewhere):
    scenario = '[actions.acme_overlay]\nkind = "major"\nsurfaces = ["AC", "APC"]\nunit_cost = 50'
    files = FILES | {"scenario.toml": scenario}
    uploads.post(files, mapping=choosing(ZZ="acme_secret")).raise_for_status()
    assert done(uploads)[0] == ("acme_overlay", True)
    report = elsewhere("OL-AS", "ZZ")
    assert treatments(report) == [("mill_and_overlay", "remembered"), (None, None)]
    assert "acme" not in json.dumps(report)


def test_who_may_change_a_remembered_code(uploads, elsewhere, admin):
    def remembered():
        return {one["code"]: one for one in admin.get(WORK_CODES).json()["items"]}

    uploads.post(FILES, mapping=choosing(ZZ="crack_seal"))
    elsewhere("ZZ", "SS-FS", mapping=choosing(**{"ZZ": "patching", "SS-FS": "patching"}))
    assert [remembered()[code]["treatment"] for code in ("ZZ", "SS-FS")] == [
        "crack_seal",
        "patching",
    ]
    body = {"code": "zz", "treatment": "joint_seal"}
    address = f"{WORK_CODES}/{remembered()['ZZ']['id']}"
    editor = uploads.client
    refused = editor.get(WORK_CODES), editor.put(WORK_CODES, json=body), editor.delete(address)
    assert [answer.status_code for answer in refused] == [403] * 3
    assert admin.put(WORK_CODES, json=body).json()["major"] is False
    uploads.post(FILES, mapping=choosing(ZZ="patching"), on_conflict="replace").raise_for_status()
    assert remembered()["zz"]["treatment"] == "joint_seal"
    assert [admin.delete(address).status_code for _ in range(2)] == [204, 404]


def test_the_flag_goes_with_the_action_that_it_was_said_of(uploads):
    uploads.post(FILES)
    client, work = uploads.client, "/api/v1/airports/TST/work"
    first = client.get(work).json()["items"][0]
    address = f"{work}/{first['id']}"
    whole = {name: first[name] for name in ("facility_id", "date", "action")}
    assert client.put(address, json=whole).json()["major"] is True
    assert client.patch(address, json={"action": "sweeping"}).json()["major"] is None
    assert client.patch(address, json={"action": "rebuild", "major": True}).json()["major"] is True


def test_a_plan_with_no_scenario_points_to_the_presets(uploads, run_jobs):
    uploads.post(FILES)
    told = []
    for scenario in ({}, {"scenario": {"years": 2}}):
        asked = uploads.client.post("/api/v1/airports/TST/plans", json={"runs": 0, **scenario})
        run_jobs()
        result = uploads.client.get(f"{asked.headers['Location']}/result").json()
        told.append("no_scenario" in [one["code"] for one in result["warnings"]])
    assert told == [True, False]
