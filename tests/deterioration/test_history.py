from dataclasses import replace

import pytest

from keelplan.deterioration.history import read_history, unrecorded_work
from keelplan.network.actions import PAPER_ACTIONS
from keelplan.network.dates import PartialDate
from keelplan.network.records import Inspection, Work
from tests.deterioration.simulated import ACTIONS, MIN_PCI, facility


def read(network, method="interval", actions=ACTIONS):
    history = read_history(network, MIN_PCI, actions, method)
    lives = [
        (life.origin and round(life.origin, 1), [rating.pci for rating in life.ratings])
        for life in history.lives
    ]
    return lives, {notice.code for notice in history.warnings}


def test_construction_and_major_work_each_start_a_life():
    network = facility(
        "a",
        ("2004", 80),
        ("2008", 55),
        ("2012", 95),
        constructed="2000",
        work=[("2010", "overlay")],
    )
    assert read(network) == ([(2000.5, [80, 55]), (2010.5, [95])], set())


def test_an_inspection_in_the_year_of_the_work_follows_it_only_if_it_shows_state_1():
    network = facility("a", ("2010-02", 40), ("2010-11", 100), work=[("2010", "overlay")])
    assert read(network) == ([(None, [40]), (2010.5, [100])], {"unknown_origin", "order_assumed"})


def test_of_two_good_ratings_in_the_year_of_the_work_the_better_follows_it():
    network = facility("a", ("2010-02", 78), ("2010-11", 100), work=[("2010", "overlay")])
    assert read(network)[0] == [(None, [78]), (2010.5, [100])]


def test_ratings_of_one_date_are_averaged_and_one_with_no_pci_is_passed_over():
    network = facility("a", ("2004", 80), ("2004", 70), ("2006", None), constructed="2000")
    assert read(network)[0] == [(2000.5, [75])]


def test_a_small_rise_is_noise_but_ends_a_midpoint_spell():
    network = facility("a", ("2004", 74), ("2007", 78), constructed="2000")
    assert read(network) == ([(2000.5, [74, 78])], set())
    assert read(network, "midpoint") == ([(2000.5, [74]), (None, [78])], {"rise_without_work"})


@pytest.mark.parametrize(
    ("after", "origin", "treated_as"), [(95, 2006.5, "major_work"), (75, None, "fresh_start")]
)
def test_a_jump_is_listed_and_ends_the_life(after, origin, treated_as):
    network = facility("a", ("2005", 55), ("2007", after), constructed="2000")
    assert read(network) == ([(2000.5, [55]), (origin, [after])], {"probable_unrecorded_work"})
    (jump,) = unrecorded_work(network, MIN_PCI, ACTIONS)
    assert (jump.date_before, jump.likely_date, jump.treated_as) == (
        "2005",
        "2006-07-02",
        treated_as,
    )


@pytest.mark.parametrize(
    ("action", "lives"),
    [
        ("overlay", [(2000.5, [55]), (2006.5, [95])]),
        ("unspecified_work", [(2000.5, [55]), (2006.5, [95])]),
        ("seal", [(2000.5, [55]), (None, [95])]),
        ("do_nothing", [(2000.5, [55, 95])]),
    ],
)
def test_a_record_on_the_likely_date_confirms_or_dismisses_a_jump(action, lives):
    network = facility("a", ("2005", 55), ("2007", 95), constructed="2000")
    (jump,) = unrecorded_work(network, MIN_PCI, ACTIONS)
    settled = replace(network, work=(Work("a", PartialDate.parse(jump.likely_date), action),))
    assert read(settled) == (lives, set())


def test_a_jump_can_be_dismissed_between_ratings_of_neighbouring_years():
    network = facility("a", ("2005", 55), ("2006", 95), ("2007", 60), ("2008", 97))
    first, _ = unrecorded_work(network, MIN_PCI, ACTIONS)
    settled = replace(
        network, work=(Work("a", PartialDate.parse(first.likely_date), "do_nothing"),)
    )
    assert [jump.date_after for jump in unrecorded_work(settled, MIN_PCI, ACTIONS)] == ["2008"]


def test_a_jump_that_the_next_inspection_takes_back_is_a_slip():
    network = facility("a", ("2005", 60), ("2007", 85), ("2009", 55), constructed="2000")
    assert read(network) == ([(2000.5, [60, 85, 55])], set())


def test_an_origin_long_before_the_first_rating_is_not_believed():
    network = facility("a", ("2005", 90), constructed="1950")
    assert read(network)[0] == [(None, [90])]
    assert "origin_too_old" in read(network)[1]


def test_work_that_the_scenario_lacks_is_named():
    network = facility("a", ("2005", 90), constructed="2000", work=[("2003", "fog seal")])
    (warning,) = read_history(network, MIN_PCI, ACTIONS).warnings
    assert (warning.code, "fog seal" in warning.message) == ("work_not_in_scenario", True)


@pytest.mark.parametrize(
    ("attributes", "earlier_work", "surface", "assumed"),
    [
        ({}, [], "APC", True),
        ({"original_surface": "PCC"}, [], "PCC", False),
        ({}, [("2003", "pcc_patching")], "PCC", False),
    ],
)
def test_the_surface_before_an_overlay(attributes, earlier_work, surface, assumed):
    work = [*earlier_work, ("2010", "asphalt_overlay")]
    network = facility("a", ("2005", 70), work=work, surface="APC", attributes=attributes)
    network = replace(
        network, inspections=(*network.inspections, Inspection("a", PartialDate(2012), 95))
    )
    before, after = read_history(network, MIN_PCI, PAPER_ACTIONS).lives
    assert (before.surface, before.surface_assumed, after.surface) == (surface, assumed, "APC")
