"""`keelplan forecast`: condition on a date, if no more work is done."""

from dataclasses import asdict, replace
from typing import Annotated

import typer
from rich.console import Console

from keelplan.cli.fit_options import read_date
from keelplan.cli.output import JsonFlag, print_json, print_notices
from keelplan.cli.plan_tables import table
from keelplan.cli.planning_input import (
    FitMethodOption,
    FolderArgument,
    ModelOption,
    ScenarioOption,
    progress_bar,
    read_planning_input,
)
from keelplan.deterioration.forecast import Forecast
from keelplan.deterioration.forecast import forecast as forecast_on
from keelplan.network.records import Network
from keelplan.network.states import pci_band

_LISTED = 20


def forecast(
    folder: FolderArgument,
    date: Annotated[str, typer.Option(help="The date to forecast, such as 2030-01-01.")],
    model: ModelOption = None,
    scenario: ScenarioOption = None,
    fit_method: FitMethodOption = "interval",
    as_json: JsonFlag = False,
) -> None:
    """Forecast each facility's chance of each state on a date, if no more work is done."""
    day = read_date(date, "--date")
    with progress_bar() as watch:
        given = read_planning_input(folder, scenario, model, fit_method, watch)
    chosen = given.scenario
    result = forecast_on(
        given.network, given.model, chosen.min_pci, chosen.actions, day, chosen.start_year
    )
    notices = {notice.code: notice for notice in result.warnings}
    inherited = (notice for notice in given.model.warnings if notice.code not in notices)
    result = replace(result, warnings=(*given.warnings, *inherited, *result.warnings))
    print_notices(result.warnings)
    if as_json:
        print_json(asdict(result))
    else:
        _print_tables(result, given.network, chosen.min_pci)


def _print_tables(result: Forecast, network: Network, min_pci: tuple[int, ...]) -> None:
    console = Console(highlight=False, markup=False, emoji=False)
    states = range(1, len(min_pci) + 2)
    bands = ["PCI {}–{}".format(*pci_band(state, min_pci)) for state in states]
    areas = [facility.area_m2 for facility in network.facilities]
    by_state = zip(*(row.state_probability for row in result.facilities), strict=True)
    shares = [sum(map(float.__mul__, chances, areas)) / sum(areas) for chances in by_state]
    title = f"Expected share of the area on {result.date}, with no more work"
    console.print(table(title, ("", *bands), [("All", *(f"{s:.1%}" for s in shares))]))
    worst_first = sorted(result.facilities, key=lambda row: row.state_probability[::-1])[::-1]
    rows = [(r.facility_id, *(f"{p:.0%}" for p in r.state_probability)) for r in worst_first]
    more = f" ({_LISTED} of {len(rows):,}; --json lists all)" * (len(rows) > _LISTED)
    console.print(table(f"Chances, worst first{more}", ("Facility", *bands), rows[:_LISTED]))
