"""Loads the sample airport, and queues its fit and its plan."""

from keelplan.sample.airport import SAMPLE_CODE, sample_airport
from keelplan.service.airports.service import find_airport
from keelplan.service.fits.requests import request_fit
from keelplan.service.fits.schemas import FitRequest
from keelplan.service.imports.storing import store_folder
from keelplan.service.jobs.service import list_jobs
from keelplan.service.plans.requests import request_plan
from keelplan.service.plans.schemas import PlanRequest
from keelplan.service.store.columns import now
from keelplan.service.store.database import Store

ALIVE = ("queued", "running", "succeeded")


def load_demo(store: Store) -> None:
    """It adds only what is missing, and never touches a real airport that has the sample's code."""
    with store.transaction("the demo") as session:
        airport = find_airport(session, SAMPLE_CODE)
        if airport is None:
            airport = store_folder(session, SAMPLE_CODE, sample_airport(now().date()))
        if not airport.simulated:
            return
        kinds = {job.kind for job in list_jobs(session, [airport.id], statuses=ALIVE).items}
        if "fit" not in kinds:
            request_fit(session, airport, FitRequest())
        if "plan" not in kinds:
            request_plan(session, airport, PlanRequest())
