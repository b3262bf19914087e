"""A plan before its runs: everything that they need, frozen."""

from dataclasses import dataclass

from keelplan.deterioration.model import Model
from keelplan.notices import Notice
from keelplan.planning.options import Options
from keelplan.planning.problem.problem import Problem
from keelplan.planning.result import DecisionLoss, InspectionValue, Outcome, Reason, RiskTarget
from keelplan.planning.simulation.policy import Outlook, Strategy
from keelplan.planning.simulation.statistics import NOISE


@dataclass(frozen=True, slots=True)
class ScoreLimits:
    """What `best_condition` knows of the score before the runs."""

    bound: float
    unlimited: float
    """The bound with no limit on money."""
    last_tenth_buys: float | None = None
    estimate: float | None = None
    standards_cost: float = 0.0
    """The points given up to put the standards first."""


@dataclass(frozen=True, slots=True)
class Prepared:
    problem: Problem
    model: Model
    options: Options
    outlook: Outlook
    strategy: Strategy
    """Its name is the plan's method."""
    rivals: tuple[Strategy, ...] = ()
    """Simulated beside the plan, on the same random numbers."""
    decision_loss: DecisionLoss | None = None
    risk: RiskTarget | None = None
    reasons: tuple[Reason, ...] = ()
    inspections: tuple[InspectionValue, ...] = ()
    simulated_data: bool = False
    warnings: tuple[Notice, ...] = ()
    score: ScoreLimits | None = None

    @property
    def yardstick(self) -> Strategy | None:
        """The rival that is also tried with more money, where the plan asks what a budget buys."""
        wanted = self.problem.spends_for_score
        return next((one for one in self.rivals if wanted and one.name == "critical_pci"), None)

    @property
    def noise(self) -> float:
        """How many standard errors of a miss pass as luck: none, if the solve found one."""
        return NOISE * self.outlook.standards_met

    def holds(self, outcome: Outcome) -> bool:
        """The standards are met by the first year's solve, and in the runs."""
        return self.outlook.standards_met and bool(outcome.standards_met)
