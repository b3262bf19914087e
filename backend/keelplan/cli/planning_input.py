"""What every command that plans from a folder shares: its flags, its inputs and its progress."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from keelplan.cli.output import stdout_silenced
from keelplan.deterioration.model import FitMethod, Model
from keelplan.files.folder import read_folder
from keelplan.network.records import Network
from keelplan.notices import Notice
from keelplan.planning.scenario import Scenario, paper_scenario
from keelplan.planning.watch import Watch

FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A network folder.")]
ScenarioOption = Annotated[Path | None, typer.Option(help="In place of the folder's scenario.")]
ModelOption = Annotated[Path | None, typer.Option(help="In place of the folder's model.")]
FitMethodOption = Annotated[FitMethod, typer.Option(help="How to fit, where there is no model.")]
RunsOption = Annotated[int, typer.Option(help="Futures to simulate; 0 for the first year only.")]
SeedOption = Annotated[int, typer.Option(help="The same seed gives the same result.")]
WorkersOption = Annotated[
    int | None, typer.Option(min=1, max=256, help="Cores to simulate on. Default: all.")
]


@dataclass(frozen=True, slots=True)
class PlanningInput:
    network: Network
    scenario: Scenario
    model: Model
    warnings: tuple[Notice, ...]
    """Of reading the folder."""


def read_planning_input(
    folder: Path, scenario: Path | None, model: Path | None, fit_method: FitMethod, watch: Watch
) -> PlanningInput:
    """Read a folder. With no scenario it is the paper's, and with no model one is fitted."""
    found = read_folder(folder, scenario=scenario, model=model)
    chosen = found.scenario or paper_scenario(datetime.now(UTC).year + 1)
    fitted = found.model or _fit(found.network, chosen, fit_method, watch)
    if fit_method == "midpoint":  # a given model then starts from the last known state too
        fitted = replace(fitted, start_rule="midpoint")
    return PlanningInput(found.network, chosen, fitted, found.warnings)


def _fit(network: Network, scenario: Scenario, method: FitMethod, watch: Watch) -> Model:
    from keelplan.deterioration.fit import fit  # statsmodels takes a second to load

    return fit(
        network,
        scenario.min_pci,
        scenario.actions,
        method=method,
        progress=lambda share: watch.report("Fitting the model", share),
    )


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def progress_bar() -> Iterator[Watch]:
    """A bar on standard error, where that is a terminal. Solvers' own printing is dropped."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn())
    bar = Progress(
        *columns,
        TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
    )
    with stdout_silenced(), bar:
        task = bar.add_task("Reading", total=1)
        yield Watch(lambda stage, share: bar.update(task, description=stage, completed=share))
