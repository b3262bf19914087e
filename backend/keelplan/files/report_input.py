"""All that a report is written from. The writers are the frontend's, with its charts."""

from dataclasses import dataclass
from datetime import date

from keelplan.deterioration.model import Model
from keelplan.network.records import Network
from keelplan.planning.capital.result import CapitalProgramme
from keelplan.planning.result import Plan
from keelplan.planning.scenario import Scenario


@dataclass(frozen=True, slots=True)
class ReportInput:
    title: str
    airport: str
    made_on: date
    plan: Plan
    network: Network
    scenario: Scenario
    model: Model
    programme: CapitalProgramme | None = None
    area_unit: str = "m2"
    currency: str = "USD"
