"""`keelplan study`: questions that take several plans to answer."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from keelplan.cli.output import JsonFlag, print_json, print_notices
from keelplan.cli.planning_input import (
    FitMethodOption,
    FolderArgument,
    ModelOption,
    ScenarioOption,
    SeedOption,
    progress_bar,
    read_planning_input,
)
from keelplan.cli.study_tables import print_study
from keelplan.deterioration.model import FitMethod
from keelplan.files.study_json import study_to_dict
from keelplan.planning.options import Options
from keelplan.planning.planner import DEFAULT_OPTIONS
from keelplan.planning.studies.budget_curve import budget_curve
from keelplan.planning.studies.delay import delay_cost
from keelplan.planning.studies.least_budget import least_budget
from keelplan.planning.studies.result import Study
from keelplan.planning.studies.risk_frontier import risk_frontier

app = typer.Typer(no_args_is_help=True, help="Weigh cost against risk, budgets and delay.")
RunsOption = Annotated[int, typer.Option(help="Futures to simulate for each plan.")]
_FRONTIER_RUNS = 1000
"""The worst of many chances is overstated by few runs."""


@app.command()
def risk(
    folder: FolderArgument,
    target: Annotated[
        list[float] | None, typer.Option(help="A max_breach_chance to plan for. Repeat it.")
    ] = None,
    scenario: ScenarioOption = None,
    model: ModelOption = None,
    runs: RunsOption = _FRONTIER_RUNS,
    seed: SeedOption = DEFAULT_OPTIONS.seed,
    fit_method: FitMethodOption = "interval",
    as_json: JsonFlag = False,
) -> None:
    """What each level of risk costs."""
    study = partial(risk_frontier, targets=target)
    _answer(study, folder, scenario, model, fit_method, Options(runs, seed), as_json=as_json)


@app.command()
def budgets(
    folder: FolderArgument,
    budget: Annotated[
        list[float] | None, typer.Option(help="An amount for every year. Repeat it.")
    ] = None,
    scenario: ScenarioOption = None,
    model: ModelOption = None,
    runs: RunsOption = DEFAULT_OPTIONS.runs,
    seed: SeedOption = DEFAULT_OPTIONS.seed,
    fit_method: FitMethodOption = "interval",
    as_json: JsonFlag = False,
) -> None:
    """What condition each budget buys."""
    study = partial(budget_curve, budgets=budget)
    _answer(study, folder, scenario, model, fit_method, Options(runs, seed), as_json=as_json)


@app.command("least-budget")
def least(
    folder: FolderArgument,
    scenario: ScenarioOption = None,
    model: ModelOption = None,
    runs: RunsOption = DEFAULT_OPTIONS.runs,
    seed: SeedOption = DEFAULT_OPTIONS.seed,
    fit_method: FitMethodOption = "interval",
    as_json: JsonFlag = False,
) -> None:
    """The least level budget that meets the standards."""
    _answer(least_budget, folder, scenario, model, fit_method, Options(runs, seed), as_json=as_json)


@app.command()
def delay(
    folder: FolderArgument,
    years: Annotated[int, typer.Option(help="How long to put the work off.")] = 1,
    scenario: ScenarioOption = None,
    model: ModelOption = None,
    runs: RunsOption = DEFAULT_OPTIONS.runs,
    seed: SeedOption = DEFAULT_OPTIONS.seed,
    fit_method: FitMethodOption = "interval",
    as_json: JsonFlag = False,
) -> None:
    """What a year's delay costs."""
    study = partial(delay_cost, years=years)
    _answer(study, folder, scenario, model, fit_method, Options(runs, seed), as_json=as_json)


def _answer(
    study: Callable[..., Study],
    folder: Path,
    scenario: Path | None,
    model: Path | None,
    fit_method: FitMethod,
    options: Options,
    *,
    as_json: bool,
) -> None:
    with progress_bar() as watch:
        given = read_planning_input(folder, scenario, model, fit_method, watch)
        result = study(given.network, given.scenario, given.model, options, watch)
    warnings = tuple(dict.fromkeys((*given.warnings, *result.basis.warnings)))
    result = replace(result, basis=replace(result.basis, warnings=warnings))
    print_notices(warnings)
    if as_json:
        print_json(study_to_dict(result))
    else:
        print_study(result)
