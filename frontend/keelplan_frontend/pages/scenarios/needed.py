"""The pages never fall back on the paper's scenario, as the API does: they ask for one."""

from fastapi import Response

from keelplan.service.scenarios.service import list_documents
from keelplan.service.scenarios.tables import ScenarioRow
from keelplan_frontend.web.page import AirportPage


def scenario_needed(page: AirportPage, back: str | None = None) -> Response | None:
    """The way to a default scenario, for an airport with none. `back` is where to go on to."""
    rows = list_documents(page.session, ScenarioRow, page.airport).items
    if any(row.is_default for row in rows):
        return None
    address = page.url("/scenarios") if rows else page.url("/scenarios/first", back=back)
    return page.redirect(address)
