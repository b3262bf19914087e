"""Blank files to fill in."""

from keelplan.files.exports.records import (
    DISTRESS_COLUMNS,
    FACILITY_COLUMNS,
    INSPECTION_COLUMNS,
    WORK_COLUMNS,
)
from keelplan.files.exports.sheets import Sheet, to_csv, to_xlsx
from keelplan.files.formats.sheet import GUIDE_SHEET
from keelplan.network.actions import PAPER_ACTIONS

_TABLES = (
    Sheet("facilities", FACILITY_COLUMNS[:-2], text_columns=2),
    Sheet("inspections", INSPECTION_COLUMNS, text_columns=1),
    Sheet("distresses", DISTRESS_COLUMNS, text_columns=1),
    Sheet("work", WORK_COLUMNS, text_columns=1),
)
_GUIDE = (
    "Only facilities must be filled in. Inspections and work improve the forecast.",
    "facilities: one row for each piece that is rated and repaired (a section, in PAVER).",
    "    facility_id is yours to choose. branch is its runway, taxiway or apron.",
    "    surface is AC, AAC, APC, PCC or a name of your own.",
    "    area_m2 is in square metres. For square feet, rename the column area_ft2.",
    "    Optional: use (runway, taxiway, apron, roadway), location (keel, outband), constructed.",
    "    Any column that you add, such as traffic, is kept and may be used by the model.",
    "inspections: one row for each facility and survey, with its PCI from 0 to 100.",
    "distresses: optional; one row for each distress found in an inspection.",
    "work: one row for each action done on a facility. Quantity and cost are optional.",
    f"    The standard actions are {', '.join(action.name for action in PAPER_ACTIONS)}.",
    "A date may be a day (2021-06-15), a month (2021-06) or a year (2021).",
)


def template_files() -> dict[str, bytes]:
    return {f"{sheet.name}.csv": to_csv(sheet) for sheet in _TABLES}


def template_workbook() -> bytes:
    return to_xlsx([*_TABLES, Sheet(GUIDE_SHEET, [GUIDE_SHEET], [[line] for line in _GUIDE])])
