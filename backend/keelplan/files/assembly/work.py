"""Work, from the rows that name an action."""

from collections.abc import Sequence

from keelplan.files.assembly.defaults import Defaults
from keelplan.files.assembly.drafts import WorkDraft, admit
from keelplan.files.assembly.parts import Part
from keelplan.files.tables.names import Names, read_names
from keelplan.files.tables.ratings import read_amounts
from keelplan.notices import Worded


def read_work(part: Part, names: Names, defaults: Defaults) -> list[WorkDraft]:
    """Every row is checked now; `keep_good` drops those that turn out bad for any reason."""
    columns, roles = part.columns, part.roles
    dated_at, named_at = roles.fields.get("work_date"), roles.fields.get("action")
    shares_date = dated_at is not None and dated_at == roles.fields.get("inspection_date")
    if dated_at is None:
        dates = [defaults.date] * len(part.table.rows)
    else:
        dates = (shares_date and part.inspection_dates) or columns.dates("work_date")
    actions = read_names(columns, "action", names)
    quantities, costs = read_amounts(columns, "quantity"), read_amounts(columns, "cost")
    only_work = not (part.is_inventory or part.has_inspections)
    drafts = []
    rows = zip(part.facilities, dates, actions, quantities, costs, strict=False)
    for index, (facility, date, named, quantity, cost) in enumerate(rows):
        tells_of_work = only_work or named or (date and dated_at is not None and not shares_date)
        if not tells_of_work:
            continue
        action = named or defaults.action
        if not action and named_at is not None:
            columns.reject("missing_value", "The work has no action. Give one.", index, named_at)
        if date is None and dated_at is not None:
            columns.reject_undated(index, dated_at)
        if facility and action:
            drafts.append(WorkDraft(facility, date, action, quantity, cost, part.table, index))
    if drafts and shares_date and "action" not in columns.mapping.columns and named_at is not None:
        message = Worded(
            "This was read as work done on the day of each inspection. If it is only recommended, "
            "leave the column out[[ (--ignore)|]]."
        )
        part.table.warn("work_assumed", message, named_at)
    return drafts


def keep_good(by_part: dict[Part, list[WorkDraft]]) -> list[WorkDraft]:
    """The work of good rows."""
    kept: list[WorkDraft] = []
    firsts: dict[tuple[object, ...], WorkDraft] = {}
    for part, drafts in by_part.items():
        table = part.table
        for draft in filter(admit, drafts):
            key = (draft.facility, draft.date, draft.action, draft.quantity, draft.cost)
            first = firsts.setdefault(key, draft)
            # Beside inspections, or in another table, the same work is only being repeated.
            if first is not draft and (part.has_inspections or first.table is not table):
                continue
            if first is not draft:
                message = (
                    f"The same work is in {table.place(first.index, table)}. Both were kept: "
                    "remove one if it was done only once."
                )
                table.warn_of_row("duplicate_work", message, draft.index)
            kept.append(draft)
    return kept


def tell_of_unknown_actions(work: Sequence[WorkDraft], names: Names) -> tuple[str, ...]:
    """Gives the actions that the scenario does not have, and warns at the first record of each."""
    firsts = {draft.action: draft for draft in reversed(work)}
    unknown = tuple(name for name in sorted(firsts) if not names.is_known_action(name))
    for name in unknown:
        message = Worded(
            "The scenario has no action {name!r}. The work is kept, but tells a model nothing "
            "until it is mapped[[ (--action CODE=ACTION)|]] or the scenario has that action.",
            name=name,
        )
        firsts[name].table.warn_of_row("unknown_action", message, firsts[name].index)
    return unknown
