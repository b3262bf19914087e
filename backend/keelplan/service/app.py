"""Builds the application. The frontend adds its pages to the same one."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio
from fastapi import Depends, FastAPI
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

import keelplan
from keelplan.service.accounts.gate import Gate
from keelplan.service.api.browser_guards import SecurityHeaders, check_csrf
from keelplan.service.api.limits import RequestLimits
from keelplan.service.api.openapi import describe
from keelplan.service.api.problems import API_PREFIX, handle_errors
from keelplan.service.domains import domain_modules
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store, open_store

_SESSION_SLOTS = 12
"""Under both the connection pool and the 40 threads that run routes."""


def create_api(settings: Settings | None = None, store: Store | None = None) -> FastAPI:
    """A domain's `routes` module joins in by having any of these names.

    `router` (or a list, `routers`) goes under /api/v1, `root_router` outside it, and
    `install(app)` is called last.
    """
    settings = settings or Settings.load()
    app = FastAPI(
        title="Keelplan",
        version=keelplan.__version__,
        docs_url=None,  # The stock documentation pages load scripts from other hosts.
        redoc_url=None,
        dependencies=[Depends(check_csrf)],
        generate_unique_id_function=lambda route: route.name,
        lifespan=None if store else _close_store,
        strict_content_type=False,  # A body of no stated type is JSON; CSRF is checked anyway.
    )
    app.state.settings = settings
    app.state.store = store or open_store(settings)
    app.state.session_slots = anyio.Semaphore(_SESSION_SLOTS, fast_acquire=True)
    handle_errors(app)
    describe(app)
    # The last one added sees a request first.
    app.add_middleware(RequestLimits)
    app.add_middleware(Gate)
    app.add_middleware(SecurityHeaders)
    app.add_api_route("/healthz", liveness, tags=["operations"])
    _add_domains(app)
    app.add_middleware(ProxyHeadersMiddleware, trusted_hosts=settings.trusted_proxies)
    return app


async def liveness() -> dict[str, str]:
    """Answers while the web process runs, whatever the state of the database."""
    return {"status": "ok"}


def _add_domains(app: FastAPI) -> None:
    for module in domain_modules("routes"):
        for router in (
            [module.router] if hasattr(module, "router") else getattr(module, "routers", ())
        ):
            app.include_router(router, prefix=API_PREFIX)
        if root_router := getattr(module, "root_router", None):
            app.include_router(root_router)
        if install := getattr(module, "install", None):
            install(app)


@asynccontextmanager
async def _close_store(app: FastAPI) -> AsyncIterator[None]:
    yield
    app.state.store.close()
