import pytest

from keelplan.network.records import Facility, Network
from keelplan.notices import InputError
from keelplan.planning.problem.checks import check_against_network
from keelplan.planning.scenario import CommittedWork, ForbiddenWork, Scenario

NETWORK = Network(
    (
        Facility("slab", "R9", "PCC", 100, use="runway"),
        Facility("mat", "R9", "APC", 100, use="runway"),
    )
)


def clashes(**options):
    try:
        check_against_network(Scenario(2030, years=3, **options), NETWORK)
    except InputError as refusal:
        return [(notice.code, notice.column) for notice in refusal.notices]
    return []


def on_slab(action, year):
    return CommittedWork(action, year, facility_id="slab")


def test_an_action_on_the_wrong_surface_is_refused():
    assert clashes(committed=(on_slab("apc_patching", 2030),)) == [("wrong_surface", "committed.1")]


def test_a_committed_overlay_changes_what_may_follow_it():
    overlay = on_slab("asphalt_overlay", 2030)
    assert clashes(committed=(on_slab("apc_patching", 2031), overlay)) == []
    assert clashes(committed=(on_slab("pcc_patching", 2031), overlay)) == [
        ("wrong_surface", "committed.1")
    ]


def test_branch_work_covers_only_the_facilities_that_it_suits():
    patching = CommittedWork("apc_patching", 2030, branch="R9")
    overlay = CommittedWork("asphalt_overlay", 2030, branch="R9")
    assert clashes(committed=(patching, on_slab("pcc_patching", 2030))) == []
    assert clashes(committed=(overlay, on_slab("pcc_patching", 2030))) == [
        ("committed_twice", "committed.2")
    ]


@pytest.mark.parametrize(
    ("ban", "clash"),
    [
        (ForbiddenWork(branch="R9"), True),
        (ForbiddenWork("pcc_patching", (2030, 2031)), True),
        (ForbiddenWork(years=(2031,)), False),
        (ForbiddenWork(facility_id="mat"), False),
        (ForbiddenWork("asphalt_overlay"), False),
    ],
)
def test_work_cannot_be_both_committed_and_forbidden(ban, clash):
    found = clashes(committed=(on_slab("pcc_patching", 2030),), forbidden=(ban,))
    assert found == [("committed_and_forbidden", "committed.1")] * clash


def test_unknown_places_are_all_named():
    assert clashes(
        forbidden=(ForbiddenWork(facility_id="nowhere"),),
        max_share_by_use={"apron": (1, 1, 1)},
        max_share_by_branch={"r9": (1, 1, 1)},
    ) == [
        ("unknown_facility", "forbidden.1.facility_id"),
        ("unknown_use", "standards.use.apron"),
        ("unknown_branch", "standards.branch.r9"),
    ]


def test_a_surface_that_nothing_renews_is_warned_of():
    gravel = Network((Facility("strip", "R1", "GR", 100),))
    (warning,) = check_against_network(Scenario(2030), gravel)
    assert warning.code == "surface_without_major_action"
