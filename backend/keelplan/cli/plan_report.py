"""`keelplan plan --out`: a plan as a file."""

import json
import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from keelplan.cli.output import print_notices
from keelplan.cli.planning_input import PlanningInput
from keelplan.cli.terminal import progress_bar
from keelplan.files.plan_json import plan_to_dict
from keelplan.notices import InputError, Notice
from keelplan.planning.capital.result import CapitalProgramme
from keelplan.planning.options import Options
from keelplan.planning.result import Plan

SUFFIXES = (".html", ".xlsx", ".csv", ".json")
MOST_PROGRAMME_RUNS = 100
_INPUTS = ("facilities.csv", "inspections.csv", "work.csv", "model.json")

AreaUnitOption = Annotated[Literal["m2", "ft2"], typer.Option(help="For areas in a report.")]
CurrencyOption = Annotated[str, typer.Option(help="That of the scenario's costs, for a report.")]


@dataclass(frozen=True, slots=True)
class ReportFile:
    """Refuses, before any planning, a file that could not be written after it."""

    path: Path
    folder: Path
    area_unit: str = "m2"
    currency: str = "USD"

    def __post_init__(self) -> None:
        if self.suffix not in SUFFIXES:
            message = f"Give --out a name that ends in {', '.join(SUFFIXES)}."
            raise InputError.single("unsupported_format", message, file=str(self.path))
        if self.path.is_dir() or not self.path.parent.is_dir():
            raise self._cannot_write("Give --out the name of a file in a folder that exists.")
        if self.path.resolve() in {(self.folder / name).resolve() for name in _INPUTS}:
            raise self._cannot_write("The plan is made from this file. Give --out another name.")
        if not re.fullmatch("[A-Za-z]{3}", self.currency):
            message = "Give --currency three letters, such as USD or EUR."
            raise InputError.single("bad_option", message, column="currency")

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def write(self, plan: Plan, given: PlanningInput, options: Options) -> None:
        if self.suffix == ".json":
            content = json.dumps(plan_to_dict(plan), allow_nan=False).encode()
        else:
            content = self._report(plan, given, options)
        try:
            self.path.write_bytes(content)
        except OSError as error:
            raise self._cannot_write(f"The file cannot be written: {error.strerror}.") from error

    def _report(self, plan: Plan, given: PlanningInput, options: Options) -> bytes:
        from keelplan_frontend.reports.formats import FORMATS  # Plotly and Jinja are slow to load
        from keelplan_frontend.reports.report import Report, ReportInput

        try:
            programme = _programme(plan, given, options)
        except InputError as error:
            said = " ".join(notice.message for notice in error.notices)
            refusal = Notice("no_programme", f"The report has no capital programme. {said}")
            print_notices([refusal])
            programme, plan = None, replace(plan, warnings=(*plan.warnings, refusal))
        report = ReportInput(
            title=f"Plan {plan.years[0]}–{plan.years[-1]}",
            airport=given.network.name or self.folder.resolve().name,
            made_on=datetime.now(UTC).astimezone().date(),
            plan=plan,
            network=given.network,
            scenario=given.scenario,
            model=given.model,
            programme=programme,
            area_unit=self.area_unit,
            currency=self.currency.upper(),
        )
        write, _ = FORMATS[self.suffix]
        return write(Report(report))

    def _cannot_write(self, message: str) -> InputError:
        return InputError.single("unwritable_file", message, file=str(self.path))


def _programme(plan: Plan, given: PlanningInput, options: Options) -> CapitalProgramme:
    from keelplan.planning.capital.programme import capital_programme  # CP-SAT is slow to load

    runs = min(plan.simulation.runs if plan.simulation else 0, MOST_PROGRAMME_RUNS)
    with progress_bar() as watch:
        options = replace(options, runs=runs)
        return capital_programme(given.network, given.scenario, given.model, options, watch)
