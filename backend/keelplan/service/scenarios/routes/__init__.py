"""Routes for scenarios and models."""

from keelplan.service.scenarios.routes import models, scenarios

routers = [module.router for module in (scenarios, models)]
