"""What the commands that forecast or plan from a folder share: their flags and their inputs."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from keelplan.cli.flag_group import flag_group
from keelplan.cli.output import print_notices
from keelplan.deterioration.model import FitMethod, Model
from keelplan.files.folder import Folder, read_folder
from keelplan.network.records import Network
from keelplan.notices import Notice
from keelplan.planning.scenario import Scenario, paper_scenario
from keelplan.planning.watch import Watch

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A network folder.")]
ScenarioOption = Annotated[Path | None, typer.Option(help="In place of the folder's scenario.")]
RunsOption = Annotated[int, typer.Option(help="Futures to simulate for each plan.")]
SeedOption = Annotated[int, typer.Option(help="The same seed gives the same result.")]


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
    model: Annotated[Path | None, typer.Option(help="In place of the folder's model.")] = None
    fit_method: Annotated[FitMethod, typer.Option(help="How to fit, with no model.")] = "interval"

    def read(self, watch: Watch) -> PlanningInput:
        """With no scenario it is the paper's, and with no model one is fitted."""
        found = read_folder(self.folder, scenario=self.scenario, model=self.model)
        scenario = scenario_of(found)
        model = found.model or _fit(found.network, scenario, self.fit_method, watch)
        if self.fit_method == "midpoint":  # a given model then starts from the last known state too
            model = replace(model, start_rule="midpoint")
        return PlanningInput(found.network, scenario, model, found.warnings)


takes_files = flag_group("files", PlanningFiles)


def scenario_of(folder: Folder) -> Scenario:
    return folder.scenario or paper_scenario(datetime.now(UTC).year + 1)


def _fit(network: Network, scenario: Scenario, method: FitMethod, watch: Watch) -> Model:
    from keelplan.deterioration.fit import fit  # statsmodels takes a second to load

    return fit(
        network,
        scenario.min_pci,
        scenario.actions,
        method=method,
        progress=lambda share: watch.report("Fitting the model", share),
    )
