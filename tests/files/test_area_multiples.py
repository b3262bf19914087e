import pytest

from keelplan.files.folder import read_folder
from keelplan.files.mapping import ImportMapping


@pytest.mark.parametrize(
    ("header", "area_m2"),
    [
        ("Area (1000 sq m)", 2500),
        ("Area (000 sq. meters)", 2500),
        ("Area (thousands)", 2500),
        ("Area 2000", 2.5),
    ],
)
def test_areas_in_thousands_are_multiplied_out(tmp_path, header, area_m2):
    (tmp_path / "facilities.csv").write_text(f"facility_id,branch,surface,{header}\na,R1,AC,2.5\n")
    mapping = ImportMapping(columns={"area": header}, area_unit="m2")
    (facility,) = read_folder(tmp_path, mapping=mapping).network.facilities
    assert facility.area_m2 == area_m2
