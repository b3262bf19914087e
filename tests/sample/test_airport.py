from datetime import date

import pytest
from pyproj import Geod
from shapely.geometry import shape

from keelplan.files.folder import read_folder
from keelplan.network.states import PAPER_MIN_PCI, state_of
from keelplan.sample.airport import sample_airport


@pytest.fixture(scope="module")
def sample():
    return sample_airport(date(2015, 3, 1))


def test_the_history_ends_in_the_condition_of_the_ohare_case(sample, ohare):
    case = read_folder(ohare)
    last = {row.facility_id: state_of(row.pci, PAPER_MIN_PCI) for row in sample.network.inspections}
    assert last == {f.facility_id: f.state for f in case.network.facilities}
    assert set(sample.scenario.actions) == set(case.scenario.actions)
    assert sample.scenario.calendar_years == case.scenario.calendar_years


def test_shapes_have_their_facilitys_area(sample):
    for facility in sample.network.facilities:
        area_m2, _ = Geod(ellps="WGS84").geometry_area_perimeter(shape(facility.shape))
        assert area_m2 == pytest.approx(facility.area_m2, rel=0.01)


@pytest.mark.parametrize("today", [date(2030, 1, 1), date(2030, 10, 31), date(2030, 11, 1)])
def test_no_record_lies_in_the_future_and_the_last_survey_is_recent(today):
    network = sample_airport(today).network
    latest = max(row.date for row in (*network.inspections, *network.work))
    assert 0 < (today - latest.last_day).days < 400


def test_the_written_folder_is_labelled_and_never_overwrites(keelplan, tmp_path):
    assert keelplan("sample", tmp_path).code == 0
    folder = read_folder(tmp_path)
    assert folder.network.simulated
    assert folder.scenario.assumed_costs
    again = keelplan("sample", tmp_path)
    assert (again.code, "folder_not_empty" in again.stderr) == (2, True)
