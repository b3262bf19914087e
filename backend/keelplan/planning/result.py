"""A plan. Its JSON has the same fields under the same names.

Totals over the horizon are present values; lists by year are in each year's own money. States are
numbered from 1, and a year's condition is that at its end.
"""

from dataclasses import dataclass
from typing import Literal

from keelplan.notices import Notice
from keelplan.planning.advice import InspectionValue, Reason
from keelplan.planning.policies.result import Comparison, Outcome, RiskTarget

Status = Literal["optimal", "feasible", "standards_unmet"]
ByYear = tuple[float, ...]
ByYearAndState = tuple[tuple[float, ...], ...]
CLOSURES = "closures"
"""Stands among the actions, in costs by action, for the fixed cost of closing branches."""


@dataclass(frozen=True, slots=True)
class PlannedWork:
    facility_id: str
    action: str
    cost: float


@dataclass(frozen=True, slots=True)
class Shortfall:
    """A standard that the plan expects to miss at the end of a year."""

    branch: str
    year: int
    state: int
    share: float
    limit: float


@dataclass(frozen=True, slots=True)
class PlannedAction:
    name: str
    kind: Literal["none", "minor", "major"]


@dataclass(frozen=True, slots=True)
class PlannedBranch:
    branch: str
    use: str | None
    area_m2: float
    max_share: tuple[float, ...]
    start_share: tuple[float, ...]
    """By state, at the plan's start."""


@dataclass(frozen=True, slots=True)
class Quantiles:
    p05: float
    p25: float
    p50: float
    p75: float
    p95: float


@dataclass(frozen=True, slots=True)
class TypicalRun:
    """The run whose cost is closest to the mean. Its work is listed with each facility."""

    run: int
    cost: float
    cost_by_year: ByYear


@dataclass(frozen=True, slots=True)
class Simulation:
    runs: int
    mean_cost: float
    standard_error: float | None
    """None for a single run."""
    cost_by_action: dict[str, float]
    mean_cost_by_year: ByYear
    breach_rate: float
    """The share of all branch-years that end over a `max_share`."""
    breach_chance: dict[str, ByYear]
    run_costs: tuple[float, ...]
    cost_quantiles: Quantiles
    cost_quantiles_by_year: tuple[Quantiles, ...]
    cost_by_action_and_year: dict[str, ByYear]
    state_share: dict[str, ByYearAndState]
    """By branch: the mean share of its area in each state."""
    mean_end_charge: float
    infeasible_years: int
    """Simulated years after the first in which the standards could not be met."""
    infeasible_by_year: tuple[int, ...]
    years_over_budget: int
    typical_run: TypicalRun | None
    """None until the last run has ended."""


@dataclass(frozen=True, slots=True)
class FacilityFuture:
    """What the runs did with one facility. Actions that it never took are left out."""

    facility_id: str
    branch: str
    area_m2: float
    start_state_chance: tuple[float, ...]
    state_chance: ByYearAndState
    action_chance: dict[str, ByYear]
    action_cost: dict[str, ByYear]
    """The mean cost of the action in the runs that took it that year; 0 where none did."""
    typical_actions: tuple[str, ...] = ()
    typical_states: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class DecisionLoss:
    """How much dearer the decisions inside simulated futures are than the exact program's."""

    samples: int
    mean: float | None
    """A share of the expected cost from the decision's year on. None without samples."""
    worst: float | None
    short_samples: int = 0
    """Further samples, in which no decision could meet the standards."""
    extra_shortfall: float | None = None
    """In those, the mean excess area beyond the least found, as a share of all pavement."""


@dataclass(frozen=True, slots=True)
class Plan:
    status: Status
    expected_cost: float
    gap: float | None
    first_year: tuple[PlannedWork, ...]
    shortfalls: tuple[Shortfall, ...]
    simulation: Simulation | None
    """None until a run has ended."""
    method: str
    seed: int
    years: tuple[int, ...]
    min_pci: tuple[int, ...]
    actions: tuple[PlannedAction, ...]
    branches: tuple[PlannedBranch, ...]
    budget: ByYear | None
    expected_cost_by_year: ByYear
    first_year_closure_cost: float = 0.0
    expected_end_charge: float = 0.0
    """For the condition left at the horizon. It steers the plan, but is in no cost."""
    facilities: tuple[FacilityFuture, ...] = ()
    """Without runs, only the start is filled in."""
    reasons: tuple[Reason, ...] = ()
    inspections: tuple[InspectionValue, ...] = ()
    """Most valuable first. Empty where every facility's starting condition is known."""
    decision_loss: DecisionLoss | None = None
    outcome: Outcome | None = None
    """The simulation in brief, in the form that each of the `comparisons` has."""
    comparisons: tuple[Comparison, ...] = ()
    risk: RiskTarget | None = None
    """Where the plan was made to meet `max_breach_chance`."""
    complete: bool = True
    """False while runs are still to come."""
    fit_uncertainty: bool = False
    simulated_data: bool = False
    assumed_costs: bool = False
    warnings: tuple[Notice, ...] = ()
    version: str = ""
    """Of Keelplan."""
