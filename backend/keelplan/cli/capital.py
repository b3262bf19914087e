"""`keelplan capital`: the plan's major work as dated projects."""

from dataclasses import asdict, replace

from rich.console import Console
from rich.table import Table

from keelplan.cli.output import JsonFlag, print_json, print_notices
from keelplan.cli.plan_tables import table
from keelplan.cli.planning_input import (
    FitMethodOption,
    FolderArgument,
    ModelOption,
    RunsOption,
    ScenarioOption,
    SeedOption,
    progress_bar,
    read_planning_input,
)
from keelplan.planning.capital.programme import capital_programme
from keelplan.planning.capital.result import CapitalProgramme
from keelplan.planning.options import Options
from keelplan.planning.planner import DEFAULT_OPTIONS

_OBSTACLES = {
    "budget": "the budget",
    "closures": "closure rules",
    "min_project_cost": "too small",
    "forbidden": "forbidden then",
}


def capital(
    folder: FolderArgument,
    scenario: ScenarioOption = None,
    model: ModelOption = None,
    runs: RunsOption = DEFAULT_OPTIONS.runs,
    seed: SeedOption = DEFAULT_OPTIONS.seed,
    fit_method: FitMethodOption = "interval",
    as_json: JsonFlag = False,
) -> None:
    """Package the plan's major work into dated projects, by the scenario's capital rules."""
    options = Options(runs=runs, seed=seed)
    with progress_bar() as watch:
        given = read_planning_input(folder, scenario, model, fit_method, watch)
        result = capital_programme(given.network, given.scenario, given.model, options, watch)
    result = replace(result, warnings=tuple(dict.fromkeys((*given.warnings, *result.warnings))))
    print_notices(result.warnings)
    if as_json:
        print_json(asdict(result))
    else:
        _print_programme(result)


def _print_programme(programme: CapitalProgramme) -> None:
    console = Console(highlight=False, markup=False, emoji=False)
    packaging = programme.packaging
    error = f" ± {packaging.standard_error:,.0f}" if packaging.standard_error else ""
    console.print(
        f"Fixing these projects changes the plan's cost of {packaging.plan_cost:,.0f} by "
        f"{packaging.added_cost:+,.0f}{error}, and the branch-years below standard from "
        f"{packaging.plan_breach_rate:.1%} to {packaging.programme_breach_rate:.1%}."
    )
    if programme.simulated_data:
        console.print("These records are simulated, not a real airport's.")
    if programme.assumed_costs:
        console.print("The costs are assumed, not this airport's own.")
    console.print(_projects(programme))
    if programme.left_out:
        console.print(_left_out(programme))
    console.print(_years(programme))


def _projects(programme: CapitalProgramme) -> Table:
    rows = [
        (p.branch, str(p.year), str(len(p.work)), f"{p.cost:,.0f}", f"{p.chance_needed:.0%}")
        for p in programme.projects
    ]
    return table("Projects", ("Branch", "Year", "Facilities", "Cost", "Needed by then"), rows)


def _left_out(programme: CapitalProgramme) -> Table:
    rows = [
        (work.branch, str(work.due_year), f"{work.cost:,.0f}", _OBSTACLES[work.obstacle])
        for work in programme.left_out
    ]
    return table("Due, but in no project", ("Branch", "Due", "Cost", "Kept out by"), rows)


def _years(programme: CapitalProgramme) -> Table:
    rows = [
        (
            str(year.year),
            *(
                f"{cost:,.0f}"
                for cost in (year.project_cost, year.other_major_cost, year.minor_cost)
            ),
            "none" if year.budget is None else f"{year.budget:,.0f}",
        )
        for year in programme.years
    ]
    return table("By year", ("Year", "Projects", "Other major", "Minor", "Budget"), rows)
