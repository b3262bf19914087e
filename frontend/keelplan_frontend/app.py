"""The whole site: the API, the pages and their static files."""

import gc
import importlib
import pkgutil

from fastapi import FastAPI

from keelplan.api.app import create_api
from keelplan.settings import Settings
from keelplan.store.database import Store
from keelplan_frontend import pages
from keelplan_frontend.web import assets
from keelplan_frontend.web.errors import error_page


def create_app(settings: Settings | None = None, store: Store | None = None) -> FastAPI:
    app = create_api(settings, store)
    app.state.error_page = error_page
    app.state.menu = []
    app.include_router(assets.router, include_in_schema=False)
    for found in pkgutil.walk_packages(pages.__path__, f"{pages.__name__}."):
        module = importlib.import_module(found.name)
        app.state.menu += getattr(module, "MENU", ())
        if router := getattr(module, "router", None):
            app.include_router(router, include_in_schema=False)
    if store is None:
        # This process serves the site. Unless its modules are set aside, each full garbage
        # collection walks them all, and holds up a page for a good part of a second.
        gc.freeze()
    return app
