"""Routes for scenarios and models."""

from fastapi import APIRouter

from keelplan.scenarios.routes import models, scenarios

router = APIRouter()
for module in (scenarios, models):
    router.include_router(module.router)
