"""What may be asked of a backtest. Every field is optional."""

from pydantic import Field

from keelplan.airports.fields import PastDay
from keelplan.api.bodies import Body
from keelplan.jobs.schemas import Columns, Prior, Reference


class BacktestRequest(Body):
    cutoff: PastDay | None = Field(
        default=None, description="Fit on what came before. Absent: hold back about a quarter."
    )
    scored_from: PastDay | None = Field(default=None, description="Absent: the cutoff.")
    scenario: Reference = None
    prior: Prior = None
    covariates: Columns = None
