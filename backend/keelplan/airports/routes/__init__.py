"""Routes for airports and their records."""

from keelplan.airports.routes import airports, drive_bys, facilities, inspections, work

routers = [module.router for module in (airports, facilities, inspections, work, drive_bys)]
