import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelplan.files.scenario_document import scenario_from_dict
from keelplan.files.scenario_toml import parse_scenario, read_scenario, scenario_to_toml
from keelplan.network.actions import PAPER_ACTIONS
from keelplan.notices import InputError

EVERYTHING = """
start_year = 2030
years = 3
min_pci = [71, 41]
max_share = [1, 0.4, 0.1]
budget = [1e6, 2_000_000, 0]
whole_branch = true
max_breach_chance = 0.2
discount_rate = 0.04
inflation_rate = 0.03
horizon_value = true
closure_cost = 5000
carry_over = true

[actions."mill & fill"]
kind = "major"
surfaces = ["AC", "PCC"]
unit_cost = [20, 30, 45]
becomes = "AAC"

[standards.use]
apron = [1, 1, 0.3]

[standards.branch]
"09/27" = [1, 0.1, 0]

[[committed]]
facility_id = 7
action = "mill & fill"
year = 2031

[[forbidden]]
branch = "09/27"
years = [2030]

[capital]
grouping = "neighbours"
not_together = [["09/27", "A"]]
federal_share = 0.9

[[capital.pinned]]
branch = "A"
year = 2032
"""


def faults(text):
    with pytest.raises(InputError) as refusal:
        parse_scenario(text)
    return refusal.value.notices


def test_the_ohare_scenario_holds_table_3(ohare):
    scenario = read_scenario(ohare / "tight-budget.toml")
    assert scenario.actions == PAPER_ACTIONS
    assert scenario.budget_by_year == (12e6, *[3.4e6] * 15)
    assert not scenario.assumed_costs


def test_every_option_is_read_and_written_back():
    scenario = parse_scenario(EVERYTHING)
    assert scenario.actions[0].cost_per_m2(3) == 45
    assert scenario.committed[0].facility_id == "7"
    assert scenario.standard("09/27", "apron") == (1, 0.1, 0)
    assert scenario.standard("Ramp", "apron") == (1, 1, 0.3)
    assert scenario.standard("A", "taxiway") == (1, 0.4, 0.1)
    assert parse_scenario(scenario_to_toml(scenario)) == scenario


def test_with_no_actions_the_papers_are_used_and_labelled():
    scenario = parse_scenario("start_year = 2030")
    assert (scenario.actions, scenario.years, scenario.assumed_costs) == (PAPER_ACTIONS, 16, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    text = f"# coût\n{EVERYTHING}".replace("years = 3", "years\xa0= 3")
    (tmp_path / "s.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_scenario(tmp_path / "s.toml") == parse_scenario(EVERYTHING)


def test_all_faults_come_at_once_with_their_rows():
    text = (
        "years = 0\nmax_shar = 1\nmax_share = [100, 5, 0.1]\n"
        '[actions.a]\nkind = "big"\nsurfaces = ["AC"]\nunit_cost = [1, "x", 3]\n'
        '[actions.b]\nkind = "Minor"\nsurfaces = "AC"\nunit_cost = -4\n'
    )
    assert [(n.row, n.column) for n in faults(text)] == [
        (1, "years"),
        (2, "max_shar"),
        (3, "max_share"),
        (5, "actions.a.kind"),
        (7, "actions.a.unit_cost"),
        (11, "actions.b.unit_cost"),
    ]


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("budget = 3,000,000", "no separators"),
        ("budget = $3000000", "no separators"),
        ("whole_branch = True", "true or false"),
        ("[actions.a]\nkind = major", "in quotes"),
        ("[actions.a]\nkind = \u201cmajor\u201d", "straight quotes"),
        ("[capital]\nbudget = 5", "belongs at the top"),
        ("budget = true", "not true or false"),
        ("budget = nan", "finite"),
        ("years = 2\nbudget = [1, 2, 3]", "one for each year"),
        ("min_pci = [51, 76]", "falling"),
        ("max_share = [0.5, 0.1, 0]", "less than 1"),
        ("format_version = 2", "Upgrade"),
        ("start_year = 2030\n[[forbidden]]\nyears = [2029]", "2030 to 2045"),
        ('[[forbidden]]\naction = "asphalt_overlai"', "Did you mean 'asphalt_overlay'"),
    ],
)
def test_a_slip_gets_its_remedy_on_the_last_row(text, remedy):
    (fault,) = faults(text)
    assert remedy in fault.message
    assert (fault.file, fault.row) == ("scenario.toml", text.count("\n") + 1)


@pytest.mark.parametrize("text", ["a = " + "[" * 5000, "a" + ".a" * 50_000 + " = 1"])
def test_deep_nesting_is_refused(text):
    assert [fault.code for fault in faults(text)] == ["too_deep"]


def test_an_empty_file_is_not_taken_for_the_papers_scenario():
    assert [fault.code for fault in faults("\n")] == ["empty_file"]


ANY_VALUE = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["kind", "year", "years", "use", "pinned"]), inner)
    ),
    max_leaves=6,
)
KEYS = ["years", "budget", "min_pci", "max_share", "actions", "standards", "committed", "capital"]


@given(st.dictionaries(st.sampled_from(KEYS), ANY_VALUE, max_size=3))
def test_any_data_is_either_a_scenario_or_a_placed_refusal(data):
    try:
        scenario = scenario_from_dict(data)
    except InputError as refusal:
        assert refusal.notices
        assert all(fault.column.split(".")[0] in KEYS for fault in refusal.notices)
    else:
        assert parse_scenario(scenario_to_toml(scenario)) == scenario


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("max_share = [1, .05, .001]", "Write 0.05"),
        ("[actions.Asphalt Overlay]", "in quotes"),
        ("years: 3", "Write ="),
        ("years = 3\nyears = 4", "given twice"),
        ('[actions.a]\nkind = "major"\nunit_cost = 1\nsurfaces = "AC, APC"', "its own quotes"),
    ],
)
def test_a_slip_in_typing_gets_its_own_remedy(text, remedy):
    with pytest.raises(InputError) as caught:
        parse_scenario(text)
    assert remedy in caught.value.notices[0].message
