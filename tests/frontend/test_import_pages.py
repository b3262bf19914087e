"""The import's pages, driven as a browser would post their forms."""

import pytest

from keelplan.service.imports import service
from tests.frontend.planning.markup import errors_of, fields_of, text_of

IMPORT = "/airports/TST/import"
INVENTORY = "Section,Strip,Surface,Area,Remark\nA1,RW,AC,1000,x\nA2,RW,AC,2000,y\n"
COMPLETE = "facility_id,branch,surface,area_m2,date,pci\nA1,RW,AC,1000,2024-05-06,{}\n"


def drop(client, text):
    return client.post(IMPORT, files={"files": ("records.csv", text.encode())})


def stored(client, kind):
    return client.get(f"/api/v1/airports/TST/{kind}").json()["items"]


def test_questions_are_asked_answered_and_remembered(airport, editor):
    preview = drop(editor, INVENTORY)
    assert "Areas are in" in preview.text.split("How the files were read")[0]
    assert (
        "Unit not known yet" in preview.text
        and "1,000" not in preview.text.split("<h3>")[1].split("</table>")[0]
    )
    assert "Import these records" not in preview.text and "(--" not in preview.text

    answers = {"area_unit": "yd2", "column.1": "branch", "column.4": "unread", "step": "commit"}
    again = editor.post(preview.url, data=answers)
    assert "read again" in again.text and stored(editor, "facilities") == []
    done = editor.post(preview.url, data={"area_unit": "yd2", "step": "commit"})
    assert "The records are stored" in done.text
    first = stored(editor, "facilities")[0]
    assert (first["branch"], first["area_m2"], first["attributes"]) == (
        "RW",
        pytest.approx(836.127),
        {},
    )
    assert "nothing that is not stored already" in drop(editor, INVENTORY).text


def test_bad_rows_and_conflicts_need_the_users_word(airport, editor):
    editor.post(drop(editor, COMPLETE.format(80)).url, data={"step": "commit"}).raise_for_status()
    preview = drop(editor, COMPLETE.format(75) + "A2,RW,AC,500,2024-05-06,170\n")
    assert "Download the bad rows" in preview.text and "<strong>75</strong>" in preview.text

    refused = editor.post(preview.url, data={"step": "commit"})
    assert refused.status_code == 422
    assert "Tick this" in refused.text and "Choose which values" in refused.text
    choices = {"step": "commit", "leave_out_bad_rows": "true", "on_conflict": "replace"}
    editor.post(preview.url, data=choices).raise_for_status()
    assert [one["pci"] for one in stored(editor, "inspections")] == [75]
    assert "was undone" in editor.post(f"{preview.url}/undo").text
    assert [one["pci"] for one in stored(editor, "inspections")] == [80]


def test_work_codes_are_mapped_to_actions(small_airport, editor):
    preview = drop(editor, "facility_id,date,action\n007,2012,ZZ.9\n")
    assert "ZZ.9" in preview.text
    for step in ("read", "commit"):
        editor.post(preview.url, data={"code.0": "apc_patching", "step": step}).raise_for_status()
    assert stored(editor, "work")[-1]["action"] == "apc_patching"


def test_undoing_asks_before_later_records_are_lost(airport, editor):
    address = drop(editor, COMPLETE.format(80)).url
    editor.post(address, data={"step": "commit"})
    later = {"facility_id": "A1", "date": "2025", "pci": 70}
    editor.post("/api/v1/airports/TST/inspections", json=later).raise_for_status()
    assert "Undo it anyway" in editor.post(f"{address}/undo").text
    assert len(stored(editor, "inspections")) == 2
    editor.post(f"{address}/undo", data={"anyway": "true"}).raise_for_status()
    assert stored(editor, "facilities") == []


def test_one_area_for_all_is_typed_in_the_airports_unit(airport, admin):
    admin.patch("/api/v1/airports/TST", json={"area_unit": "ft2"}).raise_for_status()
    address = drop(admin, "facility_id,branch,surface\nA1,RW,AC\n").url
    refused = admin.post(address, data={"defaults.area_m2": "0"})
    assert errors_of(refused) == {"defaults-area_m2": "Enter an area above 0."}
    preview = admin.post(address, data={"defaults.area_m2": "50,000"})
    assert fields_of(preview)["defaults.area_m2"] == ["50000"]
    admin.post(address, data=fields_of(preview) | {"step": "commit"})
    assert stored(admin, "facilities")[0]["area_m2"] == pytest.approx(4645.152)
    assert "The area, where none is given 50000 ft²" in text_of(admin.get(IMPORT))


def test_a_large_import_waits_for_its_jobs(airport, editor, run_jobs, monkeypatch):
    monkeypatch.setattr(service, "LARGE_BYTES", 10)
    waiting = drop(editor, COMPLETE.format(80))
    assert "<kp-job" in waiting.text
    assert "Preparing the preview. Waiting to start" in text_of(waiting)
    run_jobs()
    assert "Storing the records" in editor.post(waiting.url, data={"step": "commit"}).text
    run_jobs()
    assert "The records are stored" in editor.get(waiting.url).text


def test_what_cannot_be_read_is_explained(airport, editor):
    assert "Choose at least one file" in editor.post(IMPORT).text
    answer = editor.post(IMPORT, files={"files": ("airport.e70", b"\0\1\2")})
    assert "PAVER" in answer.text.split('role="alert"')[1].split("</div>")[0]


@pytest.mark.parametrize(
    ("name", "answers", "facilities"),
    [
        ("jakarta-airside.geojson", {"columns.branch": "Section", "defaults.date": "2024"}, 75),
        (
            "airport-pci-history.csv",
            {
                "airport": "*",
                "columns.branch": "icao",
                "defaults.surface": "AC",
                "defaults.area_m2": "1,000",
            },
            13,
        ),
    ],
)
def test_real_files_need_only_the_answers_that_the_page_asks_for(
    airport, editor, outside_data, name, answers, facilities
):
    preview = editor.post(
        IMPORT, files={"files": (name, (outside_data / "as-saved" / name).read_bytes())}
    )
    asked = preview.text.split("How the files were read")[0]
    assert all(f'name="{key}"' in asked for key in answers)
    for step in ("read", "commit"):
        editor.post(preview.url, data=answers | {"step": step}).raise_for_status()
    assert editor.get("/airports/TST/map").text.count("data-place=") == facilities


def test_kept_answers_are_shown_and_can_be_forgotten(airport, editor, viewer):
    address = drop(editor, INVENTORY).url
    editor.post(address, data={"area_unit": "yd2", "column.1": "branch", "column.4": "unread"})
    editor.post(address, data={"area_unit": "yd2", "step": "commit"})
    shown = text_of(viewer.get(IMPORT))
    assert "Areas are in Square yards Branch From the column Strip Not read Remark" in shown
    assert "Forget" not in shown

    (saved,) = stored(editor, "mappings")
    forget = f"{IMPORT}/saved-answers/{saved['id']}/delete"
    assert viewer.post(forget).status_code == 403
    assert "Square yards" not in text_of(editor.post(forget))
    assert "Something is missing or unclear" in drop(editor, INVENTORY).text
    assert len(stored(editor, "facilities")) == 2


def test_proposed_treatments_are_shown_changed_and_remembered(small_airport, editor, admin):
    work = "Section,Work Date,Work Code,Description\n007,2012,A<b>,Fog seal\n007,2013,OL-AS,\n"
    preview = drop(editor, work)
    assert '<option value="">Surface treatment</option>' in preview.text
    assert "Perhaps " in preview.text and "A<b>" not in preview.text
    for step in ("read", "commit"):
        editor.post(preview.url, data={"code.1": "new_construction", "step": step})
    assert [(one["action"], one["major"]) for one in stored(editor, "work")[-2:]] == [
        ("surface_treatment", False),
        ("new_construction", True),
    ]
    assert editor.get("/work-codes").status_code == 403
    listed = admin.post("/work-codes", data={"code": "PA-AD", "treatment": "patching"})
    assert all(code in listed.text for code in ("A&lt;b&gt;", "OL-AS", "PA-AD"))
    assert "A&lt;b&gt;" not in admin.post("/work-codes/1/delete").text
