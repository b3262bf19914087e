"""Jumps in PCI that no work on file explains, for the airport to confirm or dismiss."""

from collections.abc import Sequence

from fastapi import APIRouter, Response

from keelplan.deterioration import rises
from keelplan.deterioration.rises import UNSPECIFIED_WORK, UnrecordedWork
from keelplan.network.actions import DO_NOTHING
from keelplan.service.airports.schemas import WorkIn
from keelplan.service.condition.jumps import load_jumps
from keelplan.service.history.service import add_work
from keelplan_frontend.design.formats import count, day, words
from keelplan_frontend.design.templates import macro
from keelplan_frontend.pages.model.opened import MODEL, EditedModel, OpenModel, ViewedModel
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.tables import Column, Table, TableQuery, facility_column

router = APIRouter(prefix=MODEL)

_TREATED = {"major_work": "Major work", "fresh_start": "A fresh start"}


@router.get("/unrecorded-work")
def unrecorded(opened: ViewedModel) -> Response:
    return _render(opened, Form())


@router.post("/unrecorded-work")
def decide(opened: EditedModel, form: PostedForm) -> Response:
    """An answer is a work record on the likely date, so deleting that record undoes it."""
    page, offered = opened.page, dict(_answers(opened))
    answered = [jump for jump in _found(opened) if form.text(_field(jump)) in offered]
    with page.catching(form):
        for jump in answered:
            record = {"facility_id": jump.facility_id, "date": jump.likely_date}
            body = form.parse(WorkIn, record | {"action": form.text(_field(jump))})
            add_work(page.session, page.airport, body)
        said = f"Saved {count(len(answered), 'answer')}. The next fit takes them in."
        return page.redirect(opened.url("/unrecorded-work"), said if answered else None)
    return _render(opened, form)


def _found(opened: OpenModel) -> Sequence[UnrecordedWork]:
    return load_jumps(opened.page.session, opened.page.airport, opened.scenario)


def _field(jump: UnrecordedWork) -> str:
    return f"{jump.date_after} {jump.facility_id}"


def _answers(opened: OpenModel) -> list[tuple[str, str]]:
    return [
        *((action.name, words(action.name)) for action in opened.scenario.actions),
        (UNSPECIFIED_WORK, "Some work, of unknown kind"),
        (DO_NOTHING, "No work: a rating was off"),
    ]


def _render(opened: OpenModel, form: Form) -> Response:
    jumps = _found(opened)
    table, query = Table(_columns(opened), jumps), TableQuery.of(opened.page.request, "-after")
    if query.wants_csv:
        return table.csv(query, f"{opened.page.airport.code}-unrecorded-work")
    return opened.render(
        "unrecorded",
        "Unrecorded work",
        form=form,
        total=len(jumps),
        table=table.page(query),
        rule=rises,
    )


def _columns(opened: OpenModel) -> list[Column[UnrecordedWork]]:
    answers = _answers(opened)
    choice = macro("model/answer_choice.html", "answer_choice")
    columns: list[Column[UnrecordedWork]] = [
        facility_column(opened.page),
        Column("before", "Rated on", lambda jump: jump.date_before, day),
        Column("from", "PCI then", lambda jump: jump.pci_before, kind="pci"),
        Column("after", "Next rated on", lambda jump: jump.date_after, day),
        Column("to", "PCI next", lambda jump: jump.pci_after, kind="pci"),
        Column("treated", "For now taken as", lambda jump: _TREATED[jump.treated_as]),
    ]
    answer: Column[UnrecordedWork] = Column(
        "answer",
        "What happened?",
        lambda jump: None,
        kind="markup",
        show_row=lambda jump: choice(_field(jump), jump, answers),
        sortable=False,
    )
    return [*columns, answer] if opened.page.may("editor") else columns
