"""What a spreadsheet does to a table that reads well enough, but may not be what was meant."""

import re

from keelplan.files.mapping import Field
from keelplan.files.tables.cells import is_guarded, shown, text_of
from keelplan.files.tables.roles import Roles
from keelplan.files.tables.table import Table

_NAMES: tuple[Field, ...] = ("facility_id", "section", "branch")
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_CONVERTED = re.compile(
    rf"\d\d?-{_MONTH}|{_MONTH}-\d\d|(?:19|20)\d\d-[01]\d-[0-3]\d|\d\.\d+E\+\d\d"
)


def tell_of_slips(table: Table, roles: Roles) -> None:
    for name in filter(roles.has, _NAMES):
        _tell_of_converted_names(table, roles.fields[name])
    for name, position in roles.fields.items():
        if name in ("area", "quantity", "cost") and position in table.grid.merged:
            # Rows of one facility may share its area, and rows of one piece of work its cost.
            owners = _NAMES if name == "area" else (*_NAMES, "action")
            _tell_of_merged(table, position, roles.positions(owners))


def _tell_of_converted_names(table: Table, position: int) -> None:
    """Excel opens the runway 9-27 as the 27th of September, and the section 2E1 as twenty."""
    cells = table.column(position)
    for cell in dict.fromkeys(cells):
        if _CONVERTED.fullmatch(text_of(cell)) and not is_guarded(cell):
            message = (
                f"{shown(cell)} looks like a name that a spreadsheet took for a date or a number, "
                "as it does 9-27. If so, format the column as text and type its names again."
            )
            table.warn_of_row("name_converted", message, cells.index(cell), position)
            return


def _tell_of_merged(table: Table, position: int, owner_positions: list[int]) -> None:
    merged, cells = set(table.grid.merged[position]), table.column(position)
    owners = list(zip(*map(table.column, owner_positions), strict=True))
    for index, number in enumerate(table.row_numbers):
        if number in merged and index and cells[index] and owners[index] != owners[index - 1]:
            message = (
                f"{shown(cells[index])} is merged with the row above, and was counted in full for "
                "each row. If it is their total, give each its own share."
            )
            table.warn_of_row("merged_amount", message, index, position)
