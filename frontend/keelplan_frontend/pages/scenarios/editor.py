"""The scenario editor."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Self

from fastapi import APIRouter, Response

from keelplan.condition.groups import natural_key
from keelplan.deterioration.published import is_concrete
from keelplan.files.scenario_document import scenario_from_dict, scenario_to_dict
from keelplan.network.actions import PAPER_ACTIONS, Action
from keelplan.network.records import Network
from keelplan.notices import InputError, Notice
from keelplan.planning.problem.checks import check_against_network
from keelplan.planning.problem.default_actions import paper_actions_for
from keelplan.planning.scenario import Scenario, paper_scenario
from keelplan.service.airports.network import load_inventory
from keelplan.service.api.bodies import parse_body
from keelplan.service.plans.requests import request_plan
from keelplan.service.plans.schemas import PlanRequest
from keelplan.service.scenarios.documents import add_from_body, edit_from_body
from keelplan.service.scenarios.schemas import DocumentBody
from keelplan.service.scenarios.service import find_named, get_document
from keelplan.service.scenarios.tables import ScenarioRow
from keelplan_frontend.pages.scenarios.fields import scenario_fields
from keelplan_frontend.pages.scenarios.reading import ScenarioReader
from keelplan_frontend.pages.scenarios.shape import Shape, reshaped, unpacked
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import AirportPage, EditorPage, ViewerPage

router = APIRouter(prefix="/airports/{code}/scenarios")


@router.get("/new")
def new_scenario(page: EditorPage, copy: str | None = None) -> Response:
    return _Editor.new(page, copy).show()


@router.post("/new")
def add_scenario(page: EditorPage, form: PostedForm, copy: str | None = None) -> Response:
    return _Editor.new(page, copy).receive(unpacked(form))


@router.get("/{scenario_id:int}")
def open_scenario(page: ViewerPage, scenario_id: int) -> Response:
    return _Editor.stored(page, scenario_id).show()


@router.post("/{scenario_id:int}")
def save_scenario(page: EditorPage, scenario_id: int, form: PostedForm) -> Response:
    return _Editor.stored(page, scenario_id).receive(unpacked(form))


@dataclass(frozen=True, slots=True)
class _Editor:
    page: AirportPage
    network: Network
    """Its facilities alone."""
    name: str
    before: Scenario
    row: ScenarioRow | None = None

    @classmethod
    def new(cls, page: AirportPage, copy: str | None) -> Self:
        network = load_inventory(page.session, page.airport)
        if copy:
            source = get_document(page.session, ScenarioRow, page.airport, copy)
            name, scenario = f"Copy of {source.name}"[:190], scenario_from_dict(source.document)
        else:
            surfaces = {facility.surface for facility in network.facilities}
            name, scenario = "Base case", starter_scenario(page.today.year + 1, surfaces)
        if find_named(page.session, ScenarioRow, page.airport, name):
            name = ""
        return cls(page, network, name, scenario)

    @classmethod
    def stored(cls, page: AirportPage, scenario_id: int) -> Self:
        row = get_document(page.session, ScenarioRow, page.airport, scenario_id)
        network = load_inventory(page.session, page.airport)
        return cls(page, network, row.name, scenario_from_dict(row.document), row)

    def show(self) -> Response:
        values = scenario_fields(self.before, self.page.units).values
        form = Form({**values, "name": self.name, "version": self.row and self.row.version})
        try:
            warnings = check_against_network(self.before, self.network)
        except InputError as clash:  # The records have changed under the scenario.
            warnings = list(clash.notices)
        return self._render(form, warnings)

    def receive(self, form: Form) -> Response:
        if command := form.text("reshape"):
            return self._render(reshaped(form, command))
        reader = ScenarioReader(
            form, scenario_fields(self.before, self.page.units), self.page.units
        )
        name, document = form.required("name"), reader.document()
        try:
            scenario = scenario_from_dict(document)
            check_against_network(scenario, self.network)
            if not form.failed:
                return self._after(form, self._save(form, name, scenario))
        except InputError as error:
            reader.place(error.notices)
        self.page.session.rollback()
        return self._render(form)

    def _save(self, form: Form, name: str, scenario: Scenario) -> ScenarioRow:
        session, airport = self.page.session, self.page.airport
        body = parse_body(
            DocumentBody,
            {**scenario_to_dict(scenario), "name": name, "version": form.text("version")},
        )
        if self.row is None:
            return add_from_body(session, ScenarioRow, airport, body)
        edit_from_body(session, airport, self.row, body, body.version, whole=True)
        return self.row

    def _after(self, form: Form, row: ScenarioRow) -> Response:
        page = self.page
        if form.text("then") != "plan":
            return page.redirect(page.url(f"/scenarios/{row.id}"), f"Saved {row.name}.")
        job = request_plan(page.session, page.airport, PlanRequest(scenario=row.id))
        return page.redirect(page.url(f"/jobs/{job.id}"))

    def _render(self, form: Form, warnings: Sequence[Notice] = ()) -> Response:
        shape, facilities = Shape(form), self.network.facilities
        surfaces = {facility.surface for facility in facilities}
        for row in shape.rows("actions"):
            surfaces |= {*shape.surfaces(row), form.text(f"{row}.becomes")}
        names = {
            "surfaces": surfaces,
            "uses": {facility.use or "" for facility in facilities},
            "branches": {facility.branch for facility in facilities},
            "facilities": {facility.facility_id for facility in facilities},
        }
        choices = {kind: sorted(found - {""}, key=natural_key) for kind, found in names.items()}
        return self.page.render(
            "scenarios/edit.html",
            form=form,
            shape=shape,
            row=self.row,
            warnings=warnings,
            surfaces=choices["surfaces"],
            choices=choices,
        )


def starter_scenario(start_year: int, surfaces: Collection[str]) -> Scenario:
    """It values the condition left at the horizon, so that the last years are not starved."""
    actions = _catalogue(surfaces) if surfaces else PAPER_ACTIONS
    return replace(paper_scenario(start_year), actions=actions, horizon_value=True)


def _catalogue(surfaces: Collection[str]) -> tuple[Action, ...]:
    """The paper's actions as they are lent to other surfaces, tidied for a person to edit."""
    overlay, *rest = paper_actions_for(surfaces)
    if not any(map(is_concrete, surfaces)):
        on_asphalt = replace(overlay, surfaces=tuple(s for s in overlay.surfaces if s != "PCC"))
        return (on_asphalt, *(one for one in rest if "PCC" not in one.surfaces))
    # An overlay turns concrete into APC, but asphalt stays what it is: that takes two actions.
    asphalt = tuple(s for s in overlay.surfaces if s != "APC" and not is_concrete(s))
    resurfacing = replace(overlay, name="asphalt_resurfacing", surfaces=asphalt, becomes=None)
    overlay = replace(overlay, surfaces=tuple(s for s in overlay.surfaces if s not in asphalt))
    return (overlay, *([resurfacing] if asphalt else []), *rest)
