"""Work history as consultants write it: codes, descriptions and a column for major work."""

from dataclasses import replace
from pathlib import Path

import pytest

from keelplan.files.exports.forms import folder_files
from keelplan.files.folder import Folder, read_folder
from keelplan.files.mapping import ImportMapping
from keelplan.files.reader import Destination, Setting, read_files
from keelplan.files.sources import Source
from keelplan.files.treatments import RememberedCode, fingerprint
from keelplan.network.actions import Action
from keelplan.network.dates import PartialDate
from keelplan.network.records import Facility, Network, Work
from keelplan.planning.presets import preset_scenario
from keelplan.planning.scenario import paper_scenario
from tests.files.forms import as_csv, warned

CEDAR_VALLEY = Path(__file__).parents[1] / "cases/cedar-valley/records.xlsx"
SECTIONS = [Facility(name, "RW", name, 100) for name in ("AC", "AAC", "APC", "PCC")]
PAPER, PRESET = paper_scenario(2030), preset_scenario("general_aviation", 2030)
HEADER = ("Work Code", "Work Description", "Major M&R")


def history(*rows, header=HEADER, scenario=None, remembered=None, **mapping):
    """Each row begins with its section, which is named for its surface."""
    dated = ((2000 + number, *row) for number, row in enumerate(rows))
    content = as_csv([("Work Date", "Section", *header), *dated])
    source = Source("work.csv", content.encode() if isinstance(content, str) else content)
    destination = Destination(None, SECTIONS, scenario, remembered_codes=remembered or {})
    reading = read_files([source], ImportMapping(**mapping), Setting(destination=destination))
    assert not reading.errors
    return reading


def done(reading):
    return [(one.action, one.major) for one in reading.work]


@pytest.mark.parametrize("options", [{}, {"preset": "commercial"}, {"preset": "paper"}])
def test_cedar_valleys_codes_are_understood_with_one_warning(options):
    folder = read_folder(CEDAR_VALLEY, **options)
    assert {(one.action, one.major) for one in folder.network.work} == {
        *((name, True) for name in ("new_construction", "mill_and_overlay")),
        ("asphalt_reconstruction", True),
        *((name, False) for name in ("crack_seal", "surface_treatment", "joint_seal")),
        *((name, False) for name in ("patching", "slab_repair")),
    }
    told = [one for one in folder.warnings if one.code != "column_unused"]
    assert [one.code for one in told] == ["work_codes_assumed"]
    assert told[0].message.count("' as ") == 11


@pytest.mark.parametrize(
    ("surface", "words", "treatment"),
    [
        ("AAC", '2" Mill & Fill', "mill_and_overlay"),
        ("AAC", "Cold Mill and Overlay - 3 Inches", "mill_and_overlay"),
        ("AAC", "P-401 HMA overlay w/ grooving", "mill_and_overlay"),
        ("AAC", "Crack repair, patching and overlay", "mill_and_overlay"),
        ("AAC", "Resurfacing", "mill_and_overlay"),
        ("APC", "AC overlay on PCC", "composite_mill_and_overlay"),
        ("PCC", "Unbonded PCC Overlay", "concrete_reconstruction"),
        ("AC", "Full-Depth Reclamation", "asphalt_reconstruction"),
        ("AC", "Reconstruct runway and lighting", "asphalt_reconstruction"),
        ("PCC", "Reconstruction", "concrete_reconstruction"),
        ("PCC", "Complete Reconstruction - Asphalt Concrete", "asphalt_reconstruction"),
        ("PCC", "Concrete Pavement Restoration", "concrete_restoration"),
        ("AC", "New Construction - Initial", "new_construction"),
        ("AC", "Original construction", "new_construction"),
        ("AC", "Rout & Seal Cracks", "crack_seal"),
        ("AC", "CrackFill", "crack_seal"),
        ("PCC", "Crack Sealing - PCC", "joint_seal"),
        ("PCC", "Reseal construction joints", "joint_seal"),
        ("PCC", "Remove and replace joint sealant", "joint_seal"),
        ("PCC", "Joint Seal Replacement", "joint_seal"),
        ("AC", "Sealcoat & restripe", "surface_treatment"),
        ("AC", "Micro-surfacing", "surface_treatment"),
        ("AC", "Seal coat to extend life", "surface_treatment"),
        ("AC", "Seal coat new pavement", "surface_treatment"),
        ("AC", "Reclamite rejuvenator", "surface_treatment"),
        ("AAC", "Crack sealing prior to overlay", "crack_seal"),
        ("AAC", "Overlay, Project No. 12", "mill_and_overlay"),
        ("PCC", "Joint Seal - Bituminous", "joint_seal"),
        ("AC", "P-608", "surface_treatment"),
        ("AC", "Rehabilitate runway (crack seal and seal coat)", "surface_treatment"),
        ("AC", "Full Depth Patch", "patching"),
        ("AC", "Mill and fill patches", "patching"),
        ("PCC", "Spall repair", "patching"),
        ("PCC", "Isolated slab replacement", "slab_repair"),
        ("AC", "Pavement Markings", "other_minor_work"),
    ],
)
def test_plain_words_are_enough(surface, words, treatment):
    major = treatment.endswith(("overlay", "construction", "restoration"))
    assert done(history((surface, "Z9", words, ""))) == [(treatment, major)]
    assert done(history((surface, words), header=["Work Type"])) == [(treatment, major)]


@pytest.mark.parametrize(
    ("code", "words", "guess"),
    [
        ("OL-AS", "", "mill_and_overlay"),
        ("Z9", "Slab Replacement", "slab_repair"),
        ("Z9", "Remove and replace 4 panels", "slab_repair"),
        ("Z9", "Thin overlay", "surface_treatment"),
        ("Z9", "Partial reconstruction", "asphalt_reconstruction"),
        ("Z9", "Overlay (deferred)", "mill_and_overlay"),
        ("Z9", "Construct drainage", "new_construction"),
        ("Z9", "Rehabilitation", "mill_and_overlay"),
    ],
)
def test_a_doubtful_proposal_is_only_offered(code, words, guess):
    reading = history(("AC", code, words, ""))
    assert done(reading) == [(code, None)]
    assert reading.unknown_actions == (code,)
    assert f'--action "{code}={guess}"' in reading.warnings[0].message


def test_the_column_settles_what_words_and_codes_leave_open():
    rows = [("PCC", "SL-PC", "Slab Replacement", flag) for flag in ("No", "Yes")]
    rows += [("AC", "OL-AT", "Overlay - AC Thin", flag) for flag in ("No", "Yes")]
    rows += [("AC", "OL-AS", "", "Yes"), ("AC", "Q7", "", "Yes"), ("AC", "Q8", "", "No")]
    reading = history(*rows)
    assert done(reading) == [
        *(("slab_repair", False), ("concrete_restoration", True)),
        *(("surface_treatment", False), ("mill_and_overlay", True), ("mill_and_overlay", True)),
        *(("Q7", True), ("Q8", False)),
    ]
    assert reading.unknown_actions == ()


def test_where_words_and_column_disagree_the_column_counts_and_the_user_is_asked():
    reading = history(("AC", "Z9", "Mill and overlay", "No"))
    assert done(reading) == [("Z9", False)]
    assert "marks it as minor" in reading.warnings[0].message


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Major M&R", "TRUE", "FALSE"),
        ("Is Major MR", "-1", "0"),
        ("Major M & R?", "Y", "N"),
        ("MAJOR_MR", "1.0", "0.0"),
        ("Major Work (Y/N)", "yes", "no"),
        ("Major", "X", ""),
        ("Major", "☑", "☐"),
        ("Work Category", "Major M&R", "Localized M&R"),
        ("Major/Minor", "Major", "Non-major"),
    ],
)
def test_spellings_of_the_column(header, yes, no):
    reading = history(("AC", "Q1", yes), ("AC", "Q2", no), header=["Work Code", header])
    assert done(reading) == [("Q1", True), ("Q2", False)]


def test_a_flag_that_says_neither_is_queried():
    reading = history(("AC", "Q1", "", "yes"), ("AC", "Q2", "", "maybe"))
    assert done(reading) == [("Q1", True), ("Q2", None)]
    assert "major_unread" in warned(reading)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (("Code", "Description"), ("OL-AS", "Overlay")),
        (("Description",), ("Overlay",)),
        (("Work Code", "Work Type"), ("OL-AS", "Overlay")),
        (("Work Type", "Description of Work"), ("Major", "Overlay")),
        (("Work Type", "Description"), ("Overlay", "Follows the 1998 reconstruction")),
        (("Work Type", "Description"), ("Rehabilitation", "3 in. overlay")),
        (("Work Code", "Work Description"), ("", "Overlay")),
    ],
)
def test_layouts_of_the_columns(header, cells):
    assert done(history(("AAC", *cells), header=header)) == [("mill_and_overlay", True)]


def test_the_scenarios_own_action_is_taken_by_words_kind_and_surface():
    rows = [(name, "OL", "Overlay", "") for name in ("APC", "AAC")]
    rows += [("PCC", "SL", "PCC Slab Replacement", flag) for flag in ("Y", "N")]
    rows += [("PCC", "PA", "Patching", ""), ("APC", "PA", "Patching", "")]
    assert [name for name, _ in done(history(*rows, scenario=PAPER))] == [
        *("asphalt_overlay", "mill_and_overlay", "pcc_slab_replacement", "slab_repair"),
        *("pcc_patching", "apc_patching"),
    ]
    seals = [Action(name, "minor", ("AC",), 1.0) for name in ("slurry_seal", "fog_seal")]
    own = replace(PAPER, actions=(*seals, Action("patching", "major", ("AC",), 9.0)))
    rows = [("AC", "S1", "Surface Seal - Fog Seal", ""), ("AC", "PA", "Deep patch", "N")]
    assert done(history(*rows, scenario=own)) == [("fog_seal", False), ("other_minor_work", False)]


def test_an_actions_name_is_untouched_and_a_mapping_is_final():
    rows = [("AC", "crack_seal", "Overlay", ""), ("AC", "OL", "Overlay", "Y")]
    reading = history(*rows, scenario=PRESET, actions={"ol": "surface_treatment"})
    assert done(reading) == [("crack_seal", None), ("surface_treatment", False)]
    assert not reading.warnings


def test_a_name_in_our_own_format_waits_for_its_scenario():
    text = b"facility_id,date,action\nAC,2001,slurry_seal\nAC,2002,thick_overlay\n"
    setting = Setting(destination=Destination(None, SECTIONS))
    reading = read_files([Source("work.csv", text)], setting=setting)
    assert done(reading) == [("slurry_seal", None), ("thick_overlay", True)]


def test_a_remembered_code_gives_way_to_what_a_row_plainly_says():
    known = {"k1": RememberedCode("surface_treatment", False, fingerprint("Crack fill"))}
    rows = [("AC", "K1", "Crack fill", ""), ("AC", "k1", "Item 4", "")]
    rows += [("AC", "K1", "Patching", ""), ("AC", "K1", "Item 5", "Y")]
    assert [name for name, _ in done(history(*rows, remembered=known))] == [
        *("surface_treatment", "surface_treatment", "patching", "K1"),
    ]


def test_exported_work_is_not_read_as_codes():
    named = [("Overlay", None), ("OL-AS", True), ("mill_and_overlay", None), ("patching", False)]
    work = [Work("AC", PartialDate(2000 + n), a, major=m) for n, (a, m) in enumerate(named)]
    network = Network((SECTIONS[0],), work=tuple(work))
    for scenario in (None, PAPER, PRESET):
        files = folder_files(Folder(network, scenario))
        assert read_files([Source(*each) for each in files.items()]).network() == network
