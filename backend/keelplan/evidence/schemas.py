"""What may be asked of a backtest. Every field is optional."""

from pydantic import Field

from keelplan.airports.fields import PastFirstDay
from keelplan.jobs.schemas import Columns, JobRequest, Prior, Reference


class BacktestRequest(JobRequest):
    cutoff: PastFirstDay | None = Field(
        default=None, description="Fit on what came before. Absent: hold back about a quarter."
    )
    scored_from: PastFirstDay | None = Field(default=None, description="Absent: the cutoff.")
    scenario: Reference = None
    prior: Prior = None
    covariates: Columns = None
