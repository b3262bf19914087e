"""The studies by name."""

from collections.abc import Callable, Mapping

from keelplan.planning.studies.budget_curve import budget_curve
from keelplan.planning.studies.delay import delay_cost
from keelplan.planning.studies.least_budget import least_budget
from keelplan.planning.studies.result import Study
from keelplan.planning.studies.risk_frontier import risk_frontier

STUDIES: Mapping[str, Callable[..., Study]] = {
    "risk_frontier": risk_frontier,
    "budget_curve": budget_curve,
    "least_budget": least_budget,
    "delay_cost": delay_cost,
}
