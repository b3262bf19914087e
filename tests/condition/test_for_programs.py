"""What the dashboard shows, from the command line and the API."""

import pytest

FILES = {
    "facilities.csv": "facility_id,branch,surface,area_m2\na,RW,AC,100\nb,RW,AC,300\nc,TW,AC,50\n",
    "inspections.csv": "facility_id,date,pci\na,2024-04-02,45\nb,2024-04-02,80\n",
    "work.csv": "facility_id,date,action\na,2024,asphalt_overlay\n",
}
FIELDS = ("facility_id", "pci", "state", "inspection_due")


def assert_right(condition):
    assert condition["pci"] == pytest.approx((100 * 100 + 300 * 80) / 400)
    assert [tuple(map(one.get, FIELDS)) for one in condition["facilities"]] == [
        ("a", 100, 1, "2027-04-02"),
        ("b", 80, 1, "2027-04-02"),
        ("c", None, None, None),
    ]


def test_the_command(keelplan, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    assert_right(keelplan("condition", tmp_path, "--json").json)
    assert "PCI as last rated, weighted by area: 85" in keelplan("condition", tmp_path).stdout


def test_the_route(airport, editor, viewer):
    files = [("files", (name, text.encode())) for name, text in FILES.items()]
    editor.post("/api/v1/airports/TST/imports", files=files).raise_for_status()
    assert_right(viewer.get("/api/v1/airports/TST/condition").json())
