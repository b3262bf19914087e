"""`--preset` and `--budget`, and the pointer to the presets."""

import json
from datetime import UTC, datetime

import pytest

from keelplan.cli.main import main
from keelplan.cli.planning_input import PlanningFiles
from keelplan.notices import InputError
from keelplan.planning.presets import preset_scenario
from keelplan.planning.watch import Watch


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "facilities.csv").write_text("facility_id,branch,surface,area_m2\na,RW,AC,100\n")
    return tmp_path


def scenario_of(folder, **flags):
    return PlanningFiles(folder, **flags).read(Watch()).scenario


@pytest.mark.parametrize("preset", ["general_aviation", "commercial", "paper"])
def test_a_preset_is_the_scenario_where_there_is_none(folder, preset):
    found = scenario_of(folder, preset=preset)
    assert found == preset_scenario(preset, found.start_year)


def test_a_preset_fills_in_a_file_but_does_not_overrule_it(folder):
    (folder / "scenario.toml").write_text("years = 4\n")
    found = scenario_of(folder, preset="commercial")
    assert (found.years, found.goal) == (4, "best_condition")
    (folder / "scenario.toml").write_text('years = 4\npreset = "paper"\n')
    with pytest.raises(InputError, match=r"row 2, column preset.*conflicting_preset"):
        scenario_of(folder, preset="commercial")


@pytest.mark.parametrize(
    ("text", "budget"),
    [
        ("150000", 150_000),
        ("$1,500,000", 1_500_000),
        ("150k, 0, 3.15M", (150_000, 0, 3_150_000)),
        ("100,200,300", (100, 200, 300)),
    ],
)
def test_budgets(folder, text, budget):
    (folder / "scenario.toml").write_text("years = 3\nbudget = 5\n")
    assert scenario_of(folder, budget=text).budget == budget


@pytest.mark.parametrize("text", ["", "lots", "-5", "nan", "1,2", "150,000,3000000", "1,2,"])
def test_bad_budgets_are_refused_by_the_flags_name(folder, text):
    (folder / "scenario.toml").write_text("years = 3\n")
    with pytest.raises(InputError, match="--budget"):
        scenario_of(folder, budget=text)


@pytest.mark.parametrize(("flags", "told"), [([], ["no_scenario"]), (["--preset", "paper"], [])])
def test_with_no_scenario_one_line_points_to_the_presets(folder, capsys, flags, told):
    with pytest.raises(SystemExit, match="0"):
        main(["condition", str(folder), "--json", *flags])
    assert [one["code"] for one in json.loads(capsys.readouterr().out)["warnings"]] == told


@pytest.mark.parametrize("flags", [[], ["--preset", "paper"]])
def test_a_runway_overlaid_last_summer_is_not_overlaid_again(tmp_path, capsys, flags):
    year = datetime.now(UTC).year
    header = "Section,Branch,Use,Surface,Area (m2),Inspection Date,PCI\n"
    rated = "".join(f"{name},{name},runway,AAC,9000,{year - 1},45\n" for name in ("done", "due"))
    (tmp_path / "facilities.csv").write_text(header + rated)
    (tmp_path / "work.csv").write_text(
        f"Section,Work Date,Work Code,Work Description\ndone,{year}-07,OL-AS,Structural Overlay\n"
    )
    with pytest.raises(SystemExit, match="0"):
        main(["plan", str(tmp_path), "--runs", "0", "--json", *flags])
    first_year = json.loads(capsys.readouterr().out)["first_year"]
    assert [one["facility_id"] for one in first_year if "overlay" in one["action"]] == ["due"]
