"""Imports through the API, on both databases where they differ."""

import io
import json

import openpyxl
import pytest
from sqlalchemy import event

from keelplan.files.folder import read_folder
from keelplan.service.airports.network import load_network
from keelplan.service.airports.service import create_airport, get_airport
from keelplan.service.imports import service
from keelplan.service.scenarios.documents import default_model, default_scenario
from tests.service.imports.uploads import ADDRESS, FACILITIES, INSPECTIONS, WORK, Uploads, codes
from tests.stores import both_databases


@pytest.fixture
def uploads(editor, airport, store):
    return Uploads(editor, store)


def test_a_stored_section_needs_its_branch_once_its_id_recurs(uploads):
    for branch in ("RW", "TW"):
        uploads.post({"s.csv": f"Branch,Section,Surface,Area (m2)\n{branch},01,AC,100"})
    answer = uploads.post({"i.csv": "Section,Date,PCI\n01,2020,70"})
    assert codes(answer) == (422, {"ambiguous_facility"})
    uploads.post({"i.csv": "facility_id,date,pci\n01,2020,70"})
    assert uploads.ratings() == [("01", "2020", 70)]


@both_databases
def test_a_folder_is_stored_as_it_is_read(uploads, ohare, session):
    files = {
        name: (ohare / name).read_text()
        for name in ("facilities.csv", "scenario.toml", "model.json")
    }
    answer = uploads.post(files)
    assert (answer.status_code, answer.json()["status"]) == (201, "committed")
    assert uploads.client.get(answer.headers["Location"]).json() == answer.json()
    folder, airport = read_folder(ohare), get_airport(session, "TST")
    assert load_network(session, airport).facilities == folder.network.facilities
    assert (default_scenario(session, airport), default_model(session, airport)) == (
        folder.scenario,
        folder.model,
    )


@both_databases
def test_the_same_files_again_change_nothing(uploads):
    uploads.stock()
    before = uploads.state()
    report = uploads.stock().json()["report"]
    assert uploads.state() == before
    assert [report[kind]["unchanged"] for kind in ("facilities", "inspections", "work")] == [
        2,
        2,
        2,
    ]


def test_a_bad_file_gets_every_error_and_stores_nothing(uploads):
    before = uploads.state()
    answer = uploads.post({"f.csv": FACILITIES, "i.csv": INSPECTIONS + "z,2020,50\na,2021,500"})
    assert answer.status_code == 422
    assert [(e["file"], e["row"], e["column"]) for e in answer.json()["errors"]] == [
        ("i.csv", 4, "facility_id"),
        ("i.csv", 5, "pci"),
    ]
    assert uploads.state() == before
    assert uploads.client.get(ADDRESS).json()["total"] == 0


@both_databases
def test_a_failure_half_way_stores_nothing(uploads, store):
    def fail(_connection, _cursor, statement, *_):
        if statement.startswith("INSERT INTO work"):
            raise OSError("the disk is full")

    before = uploads.state()
    event.listen(store.engine, "before_cursor_execute", fail)
    with pytest.raises(OSError, match="disk"), store.transaction() as session:
        service.upload(
            session, get_airport(session, "TST"), uploads.sources(), choices=service.Choices()
        )
    event.remove(store.engine, "before_cursor_execute", fail)
    assert uploads.state() == before


def test_preview_map_and_commit(uploads):
    preview = uploads.post({"s.csv": "Section,Branch,Area,PCI\n01,RW,1000,80"}, preview=True)
    address, report = preview.headers["Location"], preview.json()["report"]
    assert report["blocked"]
    assert {error["code"] for error in report["errors"]} == {"missing_column", "unknown_area_unit"}
    assert [each["fields"] for each in report["tables"][0]["columns"]] == [
        ["section"],
        ["branch"],
        ["area"],
        ["pci"],
    ]
    assert uploads.client.post(f"{address}/commit").status_code == 422

    mapping = {"area_unit": "ft2", "defaults": {"surface": "AC", "date": "2020"}}
    report = uploads.client.post(f"{address}/preview", json={"mapping": mapping}).json()["report"]
    assert (report["errors"], report["samples"]["facilities"][0]["area_m2"]) == ([], 92.90304)
    assert uploads.network().facilities == ()

    assert uploads.client.post(f"{address}/commit").json()["status"] == "committed"
    assert uploads.ratings() == [("01", "2020", 80)]
    assert codes(uploads.client.post(f"{address}/commit")) == (409, {"import_finished"})
    assert uploads.client.delete(address).status_code == 409


def test_a_preview_can_be_discarded(uploads):
    address = uploads.post({"f.csv": FACILITIES}, preview=True).headers["Location"]
    assert uploads.client.delete(address).status_code == 204
    assert uploads.client.get(address).status_code == 404


def test_a_mapping_is_saved_for_the_same_headers_but_not_its_date(uploads):
    mapping = {"columns": {"section": "Nr"}, "area_unit": "ft2", "defaults": {"date": "2020"}}
    table = "Nr,Branch,Surface,Area,PCI\n01,RW,AC,1000,"
    uploads.post({"a.csv": table + "80"}, mapping=json.dumps(mapping))
    assert [e["column"] for e in uploads.post({"b.csv": table + "70"}).json()["errors"]] == ["date"]
    answer = uploads.post({"b.csv": table + "70"}, mapping='{"defaults": {"date": "2023"}}')
    assert answer.json()["report"]["warnings"][0]["code"] == "saved_mapping"
    assert uploads.ratings() == [("01", "2020", 80), ("01", "2023", 70)]

    (saved,) = uploads.client.get("/api/v1/airports/TST/mappings").json()["items"]
    assert uploads.client.delete(f"/api/v1/airports/TST/mappings/{saved['id']}").status_code == 204
    assert uploads.post({"b.csv": table + "70"}).json()["errors"][0]["column"] == "facility_id"


def test_bad_rows_are_left_out_returned_and_taken_once_corrected(uploads):
    uploads.post({"f.csv": FACILITIES})
    files = {"i.csv": INSPECTIONS.replace("pci", "Score") + "a,2021,500"}
    answer = uploads.post(files, leave_out_bad_rows=True, mapping='{"columns": {"pci": "Score"}}')
    assert (answer.json()["report"]["bad_row_count"], len(uploads.ratings())) == (1, 2)
    download = uploads.client.get(f"{answer.headers['Location']}/bad-rows")
    book = openpyxl.load_workbook(io.BytesIO(download.content))
    assert book.active["A2"].value.startswith("Row 4: Score: A PCI of 500")
    book.active["D2"] = 50
    book.save(corrected := io.BytesIO())
    assert uploads.post({"bad.xlsx": corrected.getvalue()}).status_code == 201
    assert uploads.ratings()[-1] == ("a", "2021", 50)


@both_databases
def test_a_conflict_is_shown_then_kept_or_replaced(uploads):
    uploads.stock()
    files = {"i.csv": "facility_id,date,pci\na,2020-05-01,75\na,2023,60"}
    refused = uploads.post(files)
    assert codes(refused) == (409, {"conflicting_value"})
    assert "75.0 here, but 80.0 is stored" in refused.json()["errors"][0]["message"]
    assert len(uploads.ratings()) == 2

    (conflict,) = uploads.post(files, on_conflict="keep").json()["report"]["conflicts"]
    assert (conflict["stored"], conflict["imported"], conflict["row"]) == (80, 75, 2)
    assert [pci for *_, pci in uploads.ratings()] == [80, 70, 60]
    uploads.post(files, on_conflict="replace")
    assert [pci for *_, pci in uploads.ratings()] == [75, 70, 60]


def test_only_conflicts_that_the_preview_showed_are_replaced(uploads):
    uploads.stock()
    address = uploads.post({"i.csv": "id,date,pci\na,2023,60"}, preview=True).headers["Location"]
    uploads.post({"i.csv": "id,date,pci\na,2023,65"})
    answer = uploads.client.post(f"{address}/commit", json={"on_conflict": "replace"})
    assert codes(answer) == (409, {"preview_outdated"})


def test_later_files_complete_stored_records(uploads):
    uploads.stock()
    files = {
        "more.csv": "Section,Area (sq ft),Use,Traffic\nA,1076,Runway,12",
        "d.csv": "id,date,distress\na,2020-05-01,Rutting",
        "years.csv": "id,PCI 2020\na,80",
    }
    assert uploads.post(files).status_code == 201
    assert uploads.post({"d.csv": "id,date,distress\na,2020-05-01,Raveling"}).status_code == 201
    network = uploads.network()
    first = network.facilities[0]
    assert (first.area_m2, first.use, first.attributes) == (100, "runway", {"traffic": 12})
    assert [[d.type for d in each.distresses] for each in network.inspections] == [
        ["Rutting", "Raveling"],
        [],
    ]


def test_sections_keep_their_identity_from_file_to_file(uploads):
    uploads.post({"s.csv": "Branch,Section,Surface,area_m2\nRW,01,AC,100\nTW,01,AC,100"})
    uploads.post({"s.csv": "Branch,Section,Surface,area_m2\ntw,02,AC,100"})
    uploads.post({"i.csv": "Branch,Section,Date,PCI\nTW,01,2020,50\nTW,02,2020,60"})
    assert uploads.ratings() == [("TW::01", "2020", 50), ("TW::02", "2020", 60)]


def test_of_several_airports_the_one_with_the_code_is_taken(uploads):
    table = "ICAO,Section,Branch,Surface,area_m2\n{},01,RW,AC,100\nKXYZ,02,RW,AC,100"
    assert codes(uploads.post({"s.csv": table.format("KABC")})) == (422, {"several_airports"})
    uploads.post({"s.csv": table.format("KTST")})
    assert [each.facility_id for each in uploads.network().facilities] == ["01"]


@both_databases
def test_a_large_import_runs_as_jobs(uploads, run_jobs, monkeypatch):
    monkeypatch.setattr(service, "LARGE_BYTES", 10)
    answer = uploads.post({"f.csv": FACILITIES, "w.csv": WORK + "z,2020,x"}, preview=True)
    address = f"{ADDRESS}/{answer.json()['id']}"
    assert (answer.status_code, answer.json()["report"]) == (202, None)
    assert codes(uploads.client.post(f"{address}/commit")) == (409, {"import_busy"})
    run_jobs()
    assert uploads.client.get(f"{answer.headers['Location']}/result").json()["bad_row_count"] == 1

    refused = uploads.client.post(f"{address}/commit")
    run_jobs()
    job = uploads.client.get(refused.headers["Location"]).json()
    assert (job["status"], job["error"]["errors"][0]["row"]) == ("failed", 4)

    accepted = uploads.client.post(f"{address}/commit", json={"leave_out_bad_rows": True})
    assert uploads.network().work == ()
    run_jobs()
    job = uploads.client.get(accepted.headers["Location"]).json()
    assert (job["status"], job["outcome"]) == ("succeeded", {"import_id": answer.json()["id"]})
    assert len(uploads.network().work) == 2


def test_records_that_arrive_during_the_reading_are_not_stored_twice(uploads, store):
    with store.transaction() as session:
        airport = get_airport(session, "TST")
        submission = service.Submission(uploads.sources())
        examination = service.examine(session, airport, submission)
        uploads.stock()
        row = service.new_import(session, airport, submission)
        service.keep_records(session, airport, row, examination, service.Choices())
    assert (len(uploads.network().work), row.report["work"]["unchanged"]) == (2, 2)


@pytest.mark.parametrize("form", ["zip", "xlsx", "geojson"])
def test_an_export_makes_the_same_airport_elsewhere(uploads, form, store):
    funded = "facility_id,federally_funded,constructed\nb,Yes,1999"
    uploads.stock(**{"more.csv": funded, "airport.toml": "simulated = true"})
    with store.transaction() as session:
        create_airport(session, "NEW")
    download = uploads.client.get("/api/v1/airports/TST/export", params={"format": form})
    assert download.headers["Content-Disposition"] == f'attachment; filename="TST.{form}"'
    uploads.client.post("/api/v1/airports/NEW/imports", files={"file": ("x", download.content)})
    assert uploads.network("NEW") == uploads.network()
    assert uploads.network("NEW").simulated
    listed = uploads.client.get("/api/v1/airports/NEW/facilities").json()["items"]
    assert [(each["federally_funded"], each["attributes"]) for each in listed] == [
        (False, {}),
        (True, {}),
    ]


def test_a_request_that_is_not_an_upload(uploads):
    assert codes(uploads.client.post(ADDRESS, json={})) == (422, {"no_files"})
    assert codes(uploads.post({"f.csv": FACILITIES}, mapping="[")) == (422, {"invalid_mapping"})
    assert uploads.post({"f.csv": FACILITIES}, prevew=True).status_code == 422


def test_an_import_is_reached_only_through_its_airport(uploads, store, viewer):
    number = uploads.stock().json()["id"]
    with store.transaction() as session:
        create_airport(session, "NEW")
    assert uploads.client.post(f"/api/v1/airports/NEW/imports/{number}/undo").status_code == 404
    assert viewer.post(f"{ADDRESS}/{number}/undo").status_code == 403
    assert viewer.get("/api/v1/templates").content.startswith(b"PK")
