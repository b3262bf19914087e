"""Routes for scenarios and models."""

from keelplan.scenarios.routes import models, scenarios

routers = [module.router for module in (scenarios, models)]
