"""Routes for airports and their records."""

from keelplan.service.airports.routes import airports, drive_bys, facilities, funding

routers = [module.router for module in (airports, facilities, funding, drive_bys)]
