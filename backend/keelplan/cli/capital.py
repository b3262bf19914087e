"""`keelplan capital`: the plan's major work as dated projects."""

from collections.abc import Iterator
from dataclasses import asdict, replace

from rich.console import RenderableType
from rich.table import Table

from keelplan.cli.output import JsonFlag, print_json
from keelplan.cli.planning_input import (
    PlanningFiles,
    RunsOption,
    SeedOption,
    takes_files,
)
from keelplan.cli.terminal import labels, plus_or_minus, progress_bar, show, table
from keelplan.planning.capital.programme import capital_programme
from keelplan.planning.capital.result import CapitalProgramme
from keelplan.planning.options import DEFAULT_OPTIONS, Options

_OBSTACLES = {
    "budget": "the budget",
    "closures": "closure rules",
    "min_project_cost": "too small",
    "forbidden": "forbidden then",
}


@takes_files
def capital(
    files: PlanningFiles,
    runs: RunsOption = DEFAULT_OPTIONS.runs,
    seed: SeedOption = DEFAULT_OPTIONS.seed,
    as_json: JsonFlag = False,
) -> None:
    """Package the plan's major work into dated projects, by the scenario's capital rules."""
    options = Options(runs=runs, seed=seed)
    with progress_bar() as watch:
        given = files.read(watch)
        result = capital_programme(given.network, given.scenario, given.model, options, watch)
    result = replace(result, warnings=given.warn(result.warnings))
    if as_json:
        print_json(asdict(result))
    else:
        show(_parts(result))


def _parts(programme: CapitalProgramme) -> Iterator[RenderableType]:
    packaging = programme.packaging
    yield (
        f"Fixing these projects changes the plan's cost of {packaging.plan_cost:,.0f} by "
        f"{packaging.added_cost:+,.0f}{plus_or_minus(packaging.standard_error)}, and the "
        f"branch-years below standard from {packaging.plan_breach_rate:.1%} to "
        f"{packaging.programme_breach_rate:.1%}."
    )
    if packaging.plan_score is not None and packaging.programme_score is not None:
        yield f"The score goes from {packaging.plan_score:.1f} to {packaging.programme_score:.1f}."
    yield from labels(simulated=programme.simulated_data, assumed=programme.assumed_costs)
    yield _projects(programme)
    if programme.left_out:
        yield _left_out(programme)
    yield _years(programme)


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
