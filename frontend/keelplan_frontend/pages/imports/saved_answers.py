"""The answers that are kept for the next files with the same columns, and forgetting them."""

from collections.abc import Iterator, Mapping
from typing import Any

from fastapi import APIRouter, Response

from keelplan.files.mapping import EVERY_AIRPORT
from keelplan.service.api.dependencies import RowId
from keelplan.service.imports.mappings import delete_saved_mapping
from keelplan_frontend.design.formats import Units, listed, words
from keelplan_frontend.pages.imports.mapping_form import typed_area
from keelplan_frontend.pages.imports.questions import FIELD_LABELS, USUAL_QUESTIONS
from keelplan_frontend.web.page import EditorPage

router = APIRouter(prefix="/airports/{code}/import/saved-answers")


@router.post("/{mapping_id}/delete")
def forget_saved_answers(page: EditorPage, mapping_id: RowId) -> Response:
    delete_saved_mapping(page.session, page.airport, mapping_id)
    return page.redirect(page.url("/import"), "Forgotten. The stored records stay as they are.")


def answers_in_words(mapping: Mapping[str, Any], units: Units) -> Iterator[tuple[str, str]]:
    """Each part of a mapping that is set, as a label and its answer."""
    for question in USUAL_QUESTIONS:
        if answer := mapping.get(question.key):
            yield question.label, dict(question.options).get(str(answer)) or _text(answer)
    for field, header in mapping.get("columns", {}).items():
        yield FIELD_LABELS[field], f"From the column {header}" if header else "From no column"
    for name, value in mapping.get("defaults", {}).items():
        if name == "area_m2":
            yield "The area, where none is given", f"{typed_area(value, units)} {units.area_label}"
        else:
            yield f"The {name}, where none is given", _text(value)
    if codes := mapping.get("actions"):
        yield "Work codes", _text({code: words(action) for code, action in codes.items()})
    if ignored := mapping.get("ignore"):
        yield "Not read", listed(ignored)
    if airport := mapping.get("airport"):
        yield "Take the records of", "Every airport" if airport == EVERY_AIRPORT else airport
    if mapping.get("accept_locations"):
        yield "Keel and outband", "From the section labels"


def _text(answer: object) -> str:
    if isinstance(answer, Mapping):
        return "; ".join(f"{name} = {_text(value)}" for name, value in answer.items())
    return f"{answer:.12g}" if isinstance(answer, float) else str(answer)
