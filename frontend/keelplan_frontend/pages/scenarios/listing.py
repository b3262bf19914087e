"""An airport's scenarios: listing, downloading, deleting and choosing the default."""

from fastapi import APIRouter, Response

from keelplan.files.scenario_document import scenario_from_dict
from keelplan.files.scenario_toml import scenario_to_toml
from keelplan.service.scenarios.service import (
    delete_document,
    edit_document,
    get_document,
    list_documents,
)
from keelplan.service.scenarios.tables import ScenarioRow
from keelplan_frontend.summaries.assumptions import scenario_rules
from keelplan_frontend.web.page import EditorPage, ViewerPage
from keelplan_frontend.web.sidebar import SidebarEntry
from keelplan_frontend.web.tables import download

router = APIRouter(prefix="/airports/{code}/scenarios")
SIDEBAR = (SidebarEntry("Scenarios", "/scenarios", "scenario", "Planning", order=20),)


@router.get("")
def scenarios(page: ViewerPage) -> Response:
    rows = list_documents(page.session, ScenarioRow, page.airport).items
    return page.render(
        "scenarios/list.html",
        scenarios=[(row, scenario_from_dict(row.document)) for row in rows],
        has_default=any(row.is_default for row in rows),
        scenario_rules=scenario_rules,
    )


@router.get("/{scenario_id:int}/scenario.toml")
def scenario_file(page: ViewerPage, scenario_id: int) -> Response:
    row = get_document(page.session, ScenarioRow, page.airport, scenario_id)
    text = scenario_to_toml(scenario_from_dict(row.document))
    return download(text.encode(), "scenario.toml", "application/toml")


@router.post("/{scenario_id:int}/default")
def make_default(page: EditorPage, scenario_id: int) -> Response:
    row = get_document(page.session, ScenarioRow, page.airport, scenario_id)
    edit_document(page.session, page.airport, row, default=True)
    return page.redirect(page.url("/scenarios"), f"{row.name} is now the default scenario.")


@router.post("/{scenario_id:int}/delete")
def delete_scenario(page: EditorPage, scenario_id: int) -> Response:
    row = get_document(page.session, ScenarioRow, page.airport, scenario_id)
    delete_document(page.session, page.airport, row)
    return page.redirect(page.url("/scenarios"), f"Deleted {row.name}. Its plans are kept.")
