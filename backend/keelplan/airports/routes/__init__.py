"""Routes for airports and their records."""

from keelplan.airports.routes import airports, drive_bys, facilities, funding, inspections, work

routers = [
    module.router for module in (airports, facilities, funding, inspections, work, drive_bys)
]
