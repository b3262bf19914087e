"""`keelplan forecast`: condition on a date, if no more work is done."""

from dataclasses import asdict, astuple, replace
from typing import Annotated

import numpy as np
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
from keelplan.deterioration.outlook import Outlook, outlook
from keelplan.network.records import Network
from keelplan.network.states import pci_band

_LISTED = 20


def forecast(
    folder: FolderArgument,
    date: Annotated[str, typer.Option(help="The date to forecast, such as 2030-01-01.")],
    model: ModelOption = None,
    scenario: ScenarioOption = None,
    fit_method: FitMethodOption = "interval",
    years: Annotated[int, typer.Option(help="How many years after it to give PCI for.")] = 10,
    as_json: JsonFlag = False,
) -> None:
    """Forecast each facility's chance of each state on a date, if no more work is done."""
    day = read_date(date, "--date")
    with progress_bar() as watch:
        given = read_planning_input(folder, scenario, model, fit_method, watch)
    chosen = given.scenario
    inputs = given.network, given.model, chosen.min_pci, chosen.actions, day, chosen.start_year
    result = forecast_on(*inputs)
    notices = {notice.code: notice for notice in result.warnings}
    inherited = (notice for notice in given.model.warnings if notice.code not in notices)
    result = replace(result, warnings=(*given.warnings, *inherited, *result.warnings))
    ahead = outlook(*inputs, years=years)
    print_notices(result.warnings)
    if as_json:
        pairs = zip(result.facilities, ahead.facilities, strict=True)
        facilities = [asdict(now) | asdict(later) for now, later in pairs]
        rest = {"years": ahead.years, "pci": asdict(ahead.pci), "facilities": facilities}
        print_json(asdict(result) | rest)
    else:
        _print_tables(result, ahead, given.network, chosen.min_pci)


def _print_tables(
    result: Forecast, ahead: Outlook, network: Network, min_pci: tuple[int, ...]
) -> None:
    console = Console(highlight=False, markup=False, emoji=False)
    bands = ["PCI {}–{}".format(*pci_band(s, min_pci)) for s in range(1, len(min_pci) + 2)]
    chances = {row.facility_id: row.state_probability for row in result.facilities}
    areas = [facility.area_m2 for facility in network.facilities]
    shares = np.average(list(chances.values()), axis=0, weights=areas)
    title = f"Expected share of the area on {result.date}, with no more work"
    console.print(table(title, ("", *bands), [("All", *(f"{s:.1%}" for s in shares))]))
    by_year = zip(ahead.years, *astuple(ahead.pci), strict=True)
    trend = [(str(year), f"{pci:.0f}", f"{low:.0f}–{high:.0f}") for year, pci, low, high in by_year]
    console.print(table("PCI, weighted by area", ("Year", "Expected", "80% band"), trend))
    rows = [
        (
            row.facility_id,
            *(f"{chance:.0%}" for chance in chances[row.facility_id]),
            f"{row.pci.expected[0]:.0f}",
            "{1:.0f} ({0:.0f}–{2:.0f})".format(*astuple(row.remaining_life)),
        )
        for row in sorted(ahead.facilities, key=lambda row: row.pci.expected[0])[:_LISTED]
    ]
    more = f" ({_LISTED} of {len(chances):,}; --json lists all)" * (len(chances) > _LISTED)
    headers = ("Facility", *bands, "PCI", "Years left (80%)")
    console.print(table(f"Facilities, worst first{more}", headers, rows))
