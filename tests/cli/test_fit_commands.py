import csv
import shutil

import pytest

from keelplan.files.folder import Folder
from keelplan.files.folder_export import write_folder
from keelplan.planning.scenario import Scenario
from tests.deterioration.simulated import ACTIONS, simulate


@pytest.fixture
def folder(tmp_path):
    network = simulate(40, 1, noise=5, attributes=lambda rng: ({"traffic": rng.uniform(1, 9)}, 0))
    write_folder(Folder(network, Scenario(2019, years=3, actions=ACTIONS)), tmp_path / "airport")
    return tmp_path / "airport"


@pytest.mark.parametrize("method", ["interval", "midpoint"])
def test_a_written_model_gives_the_same_forecast_and_plan(keelplan, folder, tmp_path, method):
    written = tmp_path / "model.json"
    written.write_text(keelplan("fit", folder, "--method", method, "--json").stdout)
    for command, keys in (
        (("forecast", folder, "--date", "2022-07-01"), ["facilities"]),
        (("plan", folder, "--runs", 0), ["expected_cost", "first_year"]),
    ):
        fitted = keelplan(*command, "--fit-method", method, "--json").json
        given = keelplan(*command, "--model", written, "--json").json
        assert [given[key] for key in keys] == [fitted[key] for key in keys]


def test_covariates_and_priors_are_chosen_on_the_command_line(keelplan, folder, tmp_path):
    first = tmp_path / "first.json"
    options = ("--covariate", "traffic", "--no-search", "--prior", "none", "--out", first)
    outcome = keelplan("fit", folder, *options)
    assert "log scale: traffic" in outcome.stdout
    assert "simulated_history" in outcome.stderr
    model = keelplan("fit", folder, "--prior", first, "--covariate", "none", "--json").json
    assert (model["prior"], list(model["durations"][0]["log_scale"])) == ("given", ["intercept"])


def test_a_fit_can_be_redirected_over_the_folders_own_model(keelplan, folder):
    (folder / "model.json").write_text("")  # as the shell leaves it
    assert keelplan("fit", folder, "--json").json["method"] == "interval"


def test_the_reports_for_a_reader(keelplan, folder):
    assert "Years left" in keelplan("forecast", folder, "--date", "2022").stdout
    assert "markov chain" in keelplan("backtest", folder).stdout


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (("forecast", "--date", "1/2/2030"), "not_a_date"),
        (("forecast", "--date", "2030", "--years", "500"), "bad_option"),
        (("fit", "--covariate", "trafic"), "unknown_covariate"),
        (("fit", "--prior", "missing.json"), "unreadable_file"),
        (("fit", "--out", "missing/model.json"), "unwritable_file"),
        (("backtest", "--cutoff", "1990"), "nothing_to_score"),
    ],
)
def test_bad_input_exits_2_with_its_cause(keelplan, folder, arguments, code):
    outcome = keelplan(arguments[0], folder, *arguments[1:], "--json")
    assert (outcome.code, [error["code"] for error in outcome.json["errors"]]) == (2, [code])


def test_forecasts_of_real_streets_four_years_ahead(keelplan, outside_data, tmp_path):
    source = outside_data / "syracuse-large"
    records = {}
    for name in ("inspections.csv", "work.csv"):
        header, *lines = (source / name).read_text().splitlines()
        records[name] = sorted(csv.DictReader([header, *lines]), key=lambda row: row["date"])
        earlier = [line for line in lines if line.split(",")[1] < "2010"]
        (tmp_path / name).write_text("\n".join([header, *earlier]))
    for name in ("facilities.csv", "scenario.toml"):
        shutil.copy(source / name, tmp_path)
    last, later = {}, {}
    for row in records["inspections.csv"]:
        if row["date"] < "2010":
            last[row["facility_id"]] = row["date"][:4]
        elif "2013" <= row["date"] < "2015":
            later.setdefault(row["facility_id"], float(row["pci"]))
    overlaid = {
        w["facility_id"] for w in records["work.csv"] if w["date"] >= last.get(w["facility_id"], "")
    }
    errors = []
    for row in keelplan("forecast", tmp_path, "--date", "2014-01-01", "--json").json["facilities"]:
        if (name := row["facility_id"]) in last and name in later and name not in overlaid:
            state = (later[name] < 76) + (later[name] < 51)
            errors.append(
                sum((p - (s == state)) ** 2 for s, p in enumerate(row["state_probability"]))
            )
    assert len(errors) == 1813
    assert sum(errors) / len(errors) <= 0.41


def test_the_ordinary_prior_comes_by_name_or_with_a_preset(keelplan, folder):
    assert keelplan("fit", folder, "--prior", "ordinary", "--json").json["prior"] == "ordinary"
    (folder / "scenario.toml").write_text('preset = "general_aviation"')
    assert keelplan("fit", folder, "--json").json["prior"] == "ordinary"
    (folder / "inspections.csv").unlink()
    assert "the model assumed for ordinary pavement" in keelplan("fit", folder).stdout
