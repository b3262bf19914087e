"""What the commands that forecast or plan from a folder share: their flags and their inputs."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from keelplan.cli.flag_group import flag_group
from keelplan.cli.mapping_options import PresetOption
from keelplan.cli.output import print_notices
from keelplan.deterioration.model import FitMethod, Model
from keelplan.files.folder import NO_SCENARIO, Folder, read_folder
from keelplan.network.records import Network
from keelplan.notices import InputError, Notice, refuse_if_any
from keelplan.planning.problem.checks import scenario_errors
from keelplan.planning.scenario import Preset, Scenario, paper_scenario
from keelplan.planning.watch import Watch

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A network folder.")]
ScenarioOption = Annotated[Path | None, typer.Option(help="In place of the folder's scenario.")]
RunsOption = Annotated[int, typer.Option(help="Futures to simulate for each plan.")]
SeedOption = Annotated[int, typer.Option(help="The same seed gives the same result.")]
BudgetOption = Annotated[
    str | None,
    typer.Option(
        metavar="AMOUNTS",
        help="In place of the scenario's: one amount for every year, or one for each, as "
        "150k,150k,3.15M.",
    ),
]

_AMOUNT = re.compile(r"\$?(\d[\d_]*(?:\.\d+)?(?:e\d{1,2})?)([km]?)")
_WITH_THOUSANDS = re.compile(r"\$?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_TIMES = {"": 1, "k": 1e3, "m": 1e6}


@dataclass(frozen=True, slots=True)
class PlanningInput:
    network: Network
    scenario: Scenario
    model: Model
    warnings: tuple[Notice, ...]
    """Of reading the folder."""

    def warn(self, later: Iterable[Notice]) -> tuple[Notice, ...]:
        """Print these warnings and the later ones, each once, and return them."""
        warnings = tuple(dict.fromkeys((*self.warnings, *later)))
        print_notices(warnings)
        return warnings


@dataclass(frozen=True, slots=True)
class PlanningFiles:
    folder: FolderArgument
    scenario: ScenarioOption = None
    preset: PresetOption = None
    model: Annotated[Path | None, typer.Option(help="In place of the folder's model.")] = None
    fit_method: Annotated[FitMethod, typer.Option(help="How to fit, with no model.")] = "interval"
    budget: BudgetOption = None

    def read(self, watch: Watch) -> PlanningInput:
        """With no scenario it is the paper's, and with no model one is fitted."""
        found = read_records(self.folder, self.scenario, self.preset, model=self.model)
        scenario = _with_budget(scenario_of(found), self.budget)
        model = found.model or _fit(found.network, scenario, self.fit_method, watch)
        if self.fit_method == "midpoint":  # a given model then starts from the last known state too
            model = replace(model, start_rule="midpoint")
        return PlanningInput(found.network, scenario, model, found.warnings)


takes_files = flag_group("files", PlanningFiles)
takes_files_but_no_budget = flag_group("files", PlanningFiles, without=("budget",))


def read_records(
    folder: Path,
    scenario: Path | None,
    preset: Preset | None,
    *,
    model: Path | None = None,
    with_model: bool = True,
) -> Folder:
    """With no scenario and no preset, a warning points to the presets."""
    found = read_folder(
        folder,
        scenario=scenario,
        model=model,
        with_model=with_model,
        preset=preset,
        fallback=_paper(),
    )
    return found if found.scenario else replace(found, warnings=(*found.warnings, NO_SCENARIO))


def scenario_of(folder: Folder) -> Scenario:
    return folder.scenario or _paper()


def _paper() -> Scenario:
    return paper_scenario(datetime.now(UTC).year + 1)


def _with_budget(scenario: Scenario, text: str | None) -> Scenario:
    if text is None:
        return scenario
    pieces = [piece.strip() for piece in text.lower().split(",")]
    is_list = len(pieces) == scenario.years and not any(re.match(r"0\d", p) for p in pieces)
    if _WITH_THOUSANDS.fullmatch(text.strip()) and not is_list:
        pieces = ["".join(pieces)]
    found = [_AMOUNT.fullmatch(piece) for piece in pieces if not re.match(r"0\d", piece)]
    amounts = tuple(float(one[1].replace("_", "")) * _TIMES[one[2]] for one in found if one)
    if len(amounts) < len(pieces):
        message = (
            "Give one amount, such as 150000 or 150k, or one for each year, with commas between "
            "the years and none within an amount."
        )
        raise InputError.single("bad_option", message, column="--budget")
    scenario = replace(scenario, budget=amounts if len(amounts) > 1 else amounts[0])
    refuse_if_any(replace(error, column="--budget") for error in scenario_errors(scenario))
    return scenario


def _fit(network: Network, scenario: Scenario, method: FitMethod, watch: Watch) -> Model:
    from keelplan.deterioration.fit import fit  # statsmodels takes a second to load

    return fit(
        network,
        scenario.min_pci,
        scenario.actions,
        method=method,
        usual_prior=scenario.prior,
        progress=lambda share: watch.report("Fitting the model", share),
    )
