from collections import defaultdict
from datetime import date

import numpy as np
import pytest
import shapely
from pyproj import Geod
from shapely.geometry import shape

from keelplan.files.folder import read_folder
from keelplan.sample.regional.airport import regional_airport
from keelplan.sample.regional.layout import sections

TODAY = date(2030, 3, 1)


@pytest.fixture(scope="module")
def sample():
    return regional_airport(TODAY)


def last_pcis(network):
    return {row.facility_id: row.pci for row in network.inspections}


def test_it_is_a_whole_airfield_and_much_of_it_is_worn(sample):
    facilities, pci = sample.network.facilities, last_pcis(sample.network)
    assert 80 <= len(facilities) == len(pci) <= 120
    assert {one.use for one in facilities} == {"runway", "taxiway", "apron", "taxilane"}
    assert {one.surface for one in facilities} == {"AC", "AAC", "APC", "PCC"}
    assert {one.rank for one in facilities} == {"P", "S", "T"}
    worn = sum(one.area_m2 for one in facilities if pci[one.facility_id] <= 55)
    assert 0.25 < worn / sum(one.area_m2 for one in facilities) < 0.5
    assert sample == regional_airport(TODAY)


def test_sections_have_their_areas_and_join_up_without_overlapping(sample):
    outlines = [shape(one.shape) for one in sample.network.facilities]
    for facility, outline in zip(sample.network.facilities, outlines, strict=True):
        area_m2, _ = Geod(ellps="WGS84").geometry_area_perimeter(outline)
        assert area_m2 == pytest.approx(facility.area_m2, rel=0.01)
    whole = shapely.union_all(outlines)
    assert whole.area == pytest.approx(sum(one.area for one in outlines), rel=1e-3)
    assert whole.buffer(1e-6).geom_type == "Polygon"


def test_sections_of_one_paving_job_wear_alike(sample):
    pci, by_job = last_pcis(sample.network), defaultdict(list)
    for facility, job in sections():
        by_job[job].append(pci[facility.facility_id])
    assert max(map(np.std, by_job.values())) < np.std(list(pci.values())) / 2


@pytest.mark.parametrize("today", [date(2030, 1, 1), date(2030, 10, 31), date(2030, 11, 1)])
def test_no_record_lies_in_the_future_and_the_last_survey_is_recent(today):
    network = regional_airport(today).network
    latest = max(row.date for row in (*network.inspections, *network.work))
    assert 0 < (today - latest.last_day).days < 400


def test_its_folder_reads_back_labelled_with_all_of_its_work_understood(keelplan, tmp_path):
    assert keelplan("sample", tmp_path, "--name", "regional").code == 0
    folder = read_folder(tmp_path)
    assert (folder.network.simulated, folder.scenario.assumed_costs) == (True, True)
    assert (folder.scenario.goal, folder.warnings) == ("best_condition", ())
    assert {row.action for row in folder.network.work} <= {a.name for a in folder.scenario.actions}
    assert any(row.distresses for row in folder.network.inspections)
