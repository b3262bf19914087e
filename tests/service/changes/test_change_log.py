from tests.stores import both_databases


def entries(client, address, **where):
    items = client.get(f"{address}/changes", params=where).json()["items"]
    return [(one["verb"], one["kind"], one["label"], one["before"], one["after"]) for one in items]


@both_databases
def test_an_edit_is_logged_with_who_made_it_and_only_the_values_that_changed(
    small_airport, signed_in_as, viewer
):
    body = {"date": "2016-04", "pci": 90}
    signed_in_as("editor", "TST").patch(f"{small_airport}/inspections/1", json=body)
    history = viewer.get(f"{small_airport}/changes?kind=inspection&record_id=1").json()["items"]
    assert [(one["actor"], one["before"], one["after"]) for one in history] == [
        ("editor1", {"date": "2015"}, {"date": "2016-04"}),
        ("token editor", None, {"date": "2015", "pci": 90, "distresses": []}),
    ]


def test_moving_a_record_logs_both_facilities(small_airport, editor):
    editor.patch(f"{small_airport}/work/1", json={"facility_id": "a-2"})
    assert entries(editor, small_airport)[0][3:] == ({"facility_id": "007"}, {"facility_id": "a-2"})


def test_a_deleted_facilitys_records_are_logged_with_their_values(small_airport, editor):
    editor.delete(f"{small_airport}/facilities/007")
    facility, work, inspection = entries(editor, small_airport, search="007")[:3]
    assert (facility[:3], facility[3]["area_m2"]) == (("deleted", "facility", "007"), 500)
    assert work[2:4] == ("007, 2008", {"date": "2008", "action": "asphalt_overlay"})
    assert inspection[3]["pci"] == 55.5


def test_a_refused_or_empty_edit_leaves_no_entry(small_airport, editor):
    before = entries(editor, small_airport)
    editor.patch(f"{small_airport}/inspections/1", json={"date": "2019-06"})
    editor.patch(f"{small_airport}/inspections/1", json={"pci": 90})
    editor.patch(f"{small_airport}/facilities/007", json={"age_in_state": 4})
    assert entries(editor, small_airport) == before


@both_databases
def test_the_log_outlives_its_airport_and_passes_to_no_other(small_airport, admin):
    admin.delete(small_airport)
    admin.post("/api/v1/airports", json={"code": "TST"})
    assert [entry[:2] for entry in entries(admin, small_airport)] == [("created", "airport")]
    assert len(entries(admin, "/api/v1", kind="facility")) == 3


def test_changes_to_accounts_are_logged_for_administrators(airport, admin):
    admin.post("/api/v1/users", json={"name": "ana", "role": "viewer"})
    admin.put("/api/v1/airports/TST/members/ana", json={"role": "editor"})
    before, after = {"roles": {"*": "viewer"}}, {"roles": {"*": "viewer", "TST": "editor"}}
    assert entries(admin, "/api/v1")[0] == ("changed", "user", "ana", before, after)
    assert entries(admin, "/api/v1/airports/TST", kind="user") == []
