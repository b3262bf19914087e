"""Routes for airports and their records."""

from keelplan.service.airports.routes import airports, drive_bys, facilities

routers = [airports.router, facilities.router, airports.funding_router, drive_bys.router]
