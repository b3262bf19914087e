"""The whole site: the API, the pages and their static files."""

import gc
import importlib
import pkgutil
from contextlib import suppress

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts
from pydantic import ValidationError
from sqlalchemy.orm import configure_mappers

from keelplan.files.plan_json import plan_from_dict
from keelplan.service.api.problems import API_PREFIX
from keelplan.service.app import create_api
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store
from keelplan_frontend import pages
from keelplan_frontend.design.templates import environment
from keelplan_frontend.web import assets
from keelplan_frontend.web.assets import PLOTLY, static_address
from keelplan_frontend.web.page import error_page


def create_app(
    settings: Settings | None = None, store: Store | None = None, *, warm: bool = False
) -> FastAPI:
    """It is made `warm` in any case when no store is given, as by an ASGI server."""
    app = create_api(settings, store)
    app.state.error_page = error_page
    app.state.sidebar = []
    app.include_router(assets.router, include_in_schema=False)
    for found in pkgutil.walk_packages(pages.__path__, f"{pages.__name__}."):
        module = importlib.import_module(found.name)
        app.state.sidebar += getattr(module, "SIDEBAR", ())
        if router := getattr(module, "router", None):
            app.include_router(router, include_in_schema=False)
        if api_router := getattr(module, "api_router", None):
            app.include_router(api_router, prefix=API_PREFIX)
    if warm or store is None:
        warm_up(app)
    return app


_OBJECTS_BETWEEN_COLLECTIONS = 50_000
"""Python's own 700 has it scan a large airport's records many times while they are being read."""


def warm_up(app: FastAPI) -> None:
    """Routes, tables, templates and the schema of a plan are each prepared at their first use."""
    list(iter_route_contexts(app.routes))
    configure_mappers()
    for name in environment.list_templates():
        environment.get_template(name)
    with suppress(ValidationError):
        plan_from_dict({})
    _ = static_address(""), PLOTLY.address, PLOTLY.sheet_ids
    gc.collect()
    gc.freeze()  # What is loaded by now stays, so requests need not pay to scan it again.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
