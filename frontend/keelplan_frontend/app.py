"""The whole site: the API, the pages and their static files."""

import importlib
import pkgutil

from fastapi import FastAPI

from keelplan.service.api.problems import API_PREFIX
from keelplan.service.app import create_api
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store
from keelplan_frontend import pages
from keelplan_frontend.warm_up import warm_up
from keelplan_frontend.web import assets
from keelplan_frontend.web.errors import error_page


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
