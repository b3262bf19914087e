"""From a mapping to the preview's form, and back."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from keelplan.files.mapping import ImportMapping
from keelplan.files.mapping_toml import mapping_from_dict
from keelplan.service.imports.schemas import ImportReport
from keelplan_frontend.design.formats import Units
from keelplan_frontend.pages.imports.code_rows import code_rows
from keelplan_frontend.pages.imports.questions import Question, answer_in, headers_of, questions
from keelplan_frontend.web.forms import Form

MAX_COLUMNS = 400
"""With the questions and work codes, these stay within the 1,000 fields that a form may have."""
UNREAD = "unread"
ATTRIBUTE = "attribute"


def column_roles(report: ImportReport) -> dict[str, tuple[str, ...]]:
    """By header, what it was read as. The form numbers its columns in this order."""
    roles: dict[str, tuple[str, ...]] = dict.fromkeys(headers_of(report)[:MAX_COLUMNS], ())
    for table in report.tables:
        for column in table.columns:
            if column.name in roles:
                roles[column.name] = tuple(dict.fromkeys((*roles[column.name], *column.fields)))
    return roles


def filled_form(report: ImportReport, mapping: Mapping[str, Any], units: Units) -> Form:
    first, others = questions(report, mapping)
    values = {one.key: _typed(one, mapping, units) for one in (*first, *others)}
    for place, row in enumerate(code_rows(report, mapping)):
        values[f"code.{place}"] = mapping.get("actions", {}).get(row.code)
    return Form(values)


def mapping_of(
    form: Form, report: ImportReport, current: Mapping[str, Any], units: Units
) -> ImportMapping:
    """`current` with the form's answers laid over it. Raises `InputError`."""
    mapping = deepcopy(dict(current))
    first, others = questions(report, current)
    for question in (*first, *others):
        if question.kind == "area" and form.text(question.key) == _typed(question, current, units):
            continue  # Converting it back would change its last digits.
        answer = _answer(form, question, units)
        if answer or not question.key.startswith("columns."):
            _put(mapping, question.key, answer)
    for place, row in enumerate(code_rows(report, current)):
        _put(mapping, f"actions.{row.code}", form.text(f"code.{place}"))
    for place, (header, fields) in enumerate(column_roles(report).items()):
        if role := form.text(f"column.{place}"):
            _assign(mapping, header, fields, role)
    form.stop_if_failed()
    return mapping_from_dict(mapping)


def _assign(mapping: dict[str, Any], header: str, fields: tuple[str, ...], role: str) -> None:
    columns = mapping.setdefault("columns", {})
    ignored = [name for name in mapping.get("ignore", ()) if name != header]
    mapping["ignore"] = [*ignored, header] if role == UNREAD else ignored
    for field in set(fields) - {ATTRIBUTE}:
        if columns.get(field) == header:
            del columns[field]
        if role == ATTRIBUTE:
            columns.setdefault(field, "")
    if role not in (UNREAD, ATTRIBUTE):
        columns[role] = header


def _put(mapping: dict[str, Any], key: str, answer: Any) -> None:
    part, _, name = key.partition(".")
    holder, own = (mapping.setdefault(part, {}), name) if name else (mapping, part)
    if answer or (answer is not False and answer == 0):
        holder[own] = answer
    else:
        holder.pop(own, None)


def _answer(form: Form, question: Question, units: Units) -> Any:
    if question.kind == "yes":
        return form.checked(question.key)
    if question.kind == "number":
        return form.number(question.key)
    if question.kind == "area":
        area = form.number(question.key)
        if area is not None and area <= 0:
            form.errors[question.key] = "Enter an area above 0."
        return area and units.to_m2(area)
    if question.kind != "pairs":
        return form.text(question.key)
    lines = [line.rpartition("=") for line in form.text(question.key).splitlines() if line.strip()]
    if not all(name.strip() and value.strip() for name, _, value in lines):
        form.errors[question.key] = "Give each line as a name, an equals sign and what it means."
    return {name.strip(): value.strip() for name, _, value in lines}


def typed_area(area_m2: str | float, units: Units) -> str:
    """A mapping's area in the airport's unit. Text that is no number is left as it is."""
    number = Form({"area": area_m2}).number("area")
    return str(area_m2) if number is None else f"{units.from_m2(number):.12g}"


def _typed(question: Question, mapping: Mapping[str, Any], units: Units) -> Any:
    answer = answer_in(mapping, question.key)
    if question.kind == "area" and answer is not None:
        return typed_area(answer, units)
    if isinstance(answer, Mapping):
        shown = Form(answer)
        return "\n".join(f"{name} = {shown.text(name)}" for name in answer)
    return answer
