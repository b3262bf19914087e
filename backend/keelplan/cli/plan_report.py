"""`keelplan plan --out`: a plan as a file."""

import json
from pathlib import Path

from keelplan.cli.planning_input import PlanningInput
from keelplan.files.plan_json import plan_to_dict
from keelplan.notices import InputError
from keelplan.planning.result import Plan

SUFFIXES = (".json",)


def check_report_path(path: Path) -> None:
    """Refuse, before any planning, a file that could not be written after it."""
    if path.suffix.lower() not in SUFFIXES:
        message = f"Give --out a name that ends in {', '.join(SUFFIXES)}."
        raise InputError.single("unknown_report_format", message, file=str(path))
    if path.is_dir() or not path.parent.is_dir():
        message = "Give --out the name of a file in a folder that exists."
        raise InputError.single("cannot_write", message, file=str(path))


def write_report(path: Path, plan: Plan, given: PlanningInput) -> None:
    try:
        path.write_text(json.dumps(plan_to_dict(plan), allow_nan=False), encoding="utf-8")
    except OSError as error:
        message = f"The file cannot be written: {error.strerror}."
        raise InputError.single("cannot_write", message, file=str(path)) from error
