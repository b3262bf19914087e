"""Routes for inspections and work."""

from keelplan.service.history.routes import inspections, work

routers = [inspections.router, work.router]
