"""How each table was read, for the user to look over and correct."""

from keelplan.files.assembly.parts import Part
from keelplan.files.reading import ColumnSummary, TableSummary
from keelplan.files.tables.cells import text_of

_EXAMPLES = 3


def summarize(part: Part) -> TableSummary:
    table = part.table
    kinds = {
        "facilities": part.is_inventory,
        "inspections": part.has_inspections,
        "work": part.has_work,
        "branches": part.lists_branches,
    }
    return TableSummary(
        table.grid.file,
        table.grid.sheet,
        table.header_number,
        len(table.rows) - len(table.skipped),
        len(table.bad),
        tuple(kind for kind, holds in kinds.items() if holds),
        tuple(_column(part, at) for at in range(len(table.header)) if table.name(at)),
    )


def _column(part: Part, position: int) -> ColumnSummary:
    fields: list[str] = [name for name, at in part.roles.fields.items() if at == position]
    if position in part.roles.surveys:
        fields.append("pci")
    if position in part.attribute_positions and not fields:
        fields.append("attribute")
    cells = (row[position] for row in part.table.rows[:50] if position < len(row))
    examples = dict.fromkeys(filter(None, (text_of(cell)[:60] for cell in cells)))
    return ColumnSummary(part.table.name(position), tuple(fields), tuple(examples)[:_EXAMPLES])
