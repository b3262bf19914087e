"""Routes for airports and their records."""

from fastapi import APIRouter

from keelplan.airports.routes import airports, drive_bys, facilities, inspections, work

router = APIRouter()
for module in (airports, facilities, inspections, work, drive_bys):
    router.include_router(module.router)
