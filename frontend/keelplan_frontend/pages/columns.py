"""A column that the tables of plans and models share."""

from operator import attrgetter
from typing import Any

from keelplan_frontend.web.page import AirportPage
from keelplan_frontend.web.tables import Column


def facility_column(page: AirportPage) -> Column[Any]:
    """For rows with a `facility_id`. It links to the facility's page."""
    name = attrgetter("facility_id")
    return Column("facility", "Facility", name, link=lambda row: page.facility_url(name(row)))
