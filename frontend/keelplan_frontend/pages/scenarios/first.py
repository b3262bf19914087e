"""An airport's first scenario: the kind of airport and the budget, and nothing else."""

from typing import Literal

from fastapi import APIRouter, Response

from keelplan.files.scenario_document import scenario_to_dict
from keelplan.notices import InputError
from keelplan.planning.presets import TITLES, preset_scenario
from keelplan.planning.scenario import Preset
from keelplan.service.airports.network import load_inventory
from keelplan.service.api.bodies import parse_body
from keelplan.service.plans.schemas import PlanRequest
from keelplan.service.scenarios.documents import add_from_body
from keelplan.service.scenarios.presets import starting_scenario
from keelplan.service.scenarios.schemas import DocumentBody
from keelplan.service.scenarios.service import free_name
from keelplan.service.scenarios.tables import ScenarioRow
from keelplan_frontend.pages.plans.starting import start_planning
from keelplan_frontend.pages.scenarios.arrangement import bands_text, numbered_bands_note
from keelplan_frontend.pages.scenarios.budget import ask_for_budget, read_budget
from keelplan_frontend.pages.scenarios.shape import Shape, reshaped, unpacked
from keelplan_frontend.pages.scenarios.values import Fields, Reader
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import AirportPage, EditorPage

router = APIRouter(prefix="/airports/{code}/scenarios")

FIRST_NAME = "Base case"
USUAL_PRESET: Preset = "general_aviation"
Back = Literal["model", "model/evidence", "schedules/new"] | None
"""The page that needed a scenario, if that was not a plan's."""


def preset_named(name: object) -> Preset | None:
    return next((preset for preset in TITLES if preset == name), None)


@router.get("/first")
def ask(page: EditorPage, back: Back = None) -> Response:
    fields = Fields({"preset": USUAL_PRESET})
    ask_for_budget(fields)
    return _render(page, Form(fields.values), back)


@router.post("/first")
def answer(page: EditorPage, posted: PostedForm, back: Back = None) -> Response:
    form = unpacked(posted)
    if command := form.text("reshape"):
        return _render(page, reshaped(form, command), back)
    reader = Reader(form, Fields(), page.units)
    try:
        row = _save(page, reader)
        if form.text("then") == "plan":
            return start_planning(page, PlanRequest(scenario=row.id))
        onward = back if form.text("then") == "back" and back else f"scenarios/{row.id}"
        return page.redirect(page.url(f"/{onward}"), f"Saved {row.name}.")
    except InputError as error:
        reader.place(error.notices)
    page.session.rollback()
    return _render(page, form, back)


def _save(page: AirportPage, reader: Reader) -> ScenarioRow:
    session, airport = page.session, page.airport
    preset = preset_named(reader.form.text("preset"))
    if preset is None:
        raise InputError.single("bad_value", "Choose the kind of airport.", column="preset")
    scenario = starting_scenario(preset, page.today.year + 1, load_inventory(session, airport))
    document = scenario_to_dict(scenario) | {"budget": read_budget(reader, scenario.calendar_years)}
    reader.form.stop_if_failed()
    name = free_name(session, ScenarioRow, airport, FIRST_NAME)
    body = parse_body(DocumentBody, document | {"name": name})
    return add_from_body(session, ScenarioRow, airport, body)


def _render(page: AirportPage, form: Form, back: Back) -> Response:
    network, start = load_inventory(page.session, page.airport), page.today.year + 1
    return page.render(
        "scenarios/first.html",
        form=form,
        shape=Shape(form),
        back=back,
        start_year=start,
        presets=TITLES,
        has_records=bool(network.facilities),
        numbered=numbered_bands_note(network),
        bands={t: bands_text(preset_scenario(one, start).min_pci) for one, t in TITLES.items()},
    )
