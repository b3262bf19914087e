"""What a plan reports of its risk and of its rivals. The JSON has the same fields."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal[
    "plan_saves",
    "plan_better_condition",
    "plan_buys_condition",
    "rival_better_condition",
    "rival_cheaper",
    "no_clear_difference",
    "too_few_runs",
]


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a policy spends and what it delivers, over the simulated futures."""

    mean_cost: float
    """Present value."""
    standard_error: float | None
    mean_cost_by_year: tuple[float, ...]
    breach_rate: float
    breach_rate_by_year: tuple[float, ...]
    worst_breach_chance: float
    """That of the worst branch in its worst year."""
    state_share: tuple[float, ...]
    """The share of all pavement in each state, averaged over the years."""
    state_share_by_year: tuple[tuple[float, ...], ...]
    mean_end_charge: float


@dataclass(frozen=True, slots=True)
class Difference:
    """The rival's figure less the plan's, run by run on the same random numbers."""

    mean: float
    low: float | None
    """With `high`, the 95% interval of the mean. None with too few runs."""
    high: float | None


@dataclass(frozen=True, slots=True)
class Comparison:
    policy: str
    """`do_nothing`, `worst_first`, `critical_pci` or `best_rule`; `delay` in that study."""
    title: str
    description: str
    outcome: Outcome
    cost_difference: Difference
    breach_rate_difference: Difference
    mean_state_difference: Difference
    """Of the state number, averaged over area and years. Above 0, the rival's is worse."""
    verdict: Verdict
    saving: float | None
    """Given only where the plan is clearly cheaper and the rival's condition is no better."""
    summary: str
    """The verdict as a sentence."""


@dataclass(frozen=True, slots=True)
class RiskShortfall:
    branch: str
    year: int
    chance: float


@dataclass(frozen=True, slots=True)
class RiskTarget:
    """How a plan stands against `max_breach_chance`, on futures that it was not tuned on."""

    target: float
    tuned_to: float
    """The target less a margin for the noise of simulation."""
    reached: bool
    worst_chance: float
    """Where the target is out of reach, this is the best that was attained."""
    checking_runs: int
    shortfalls: tuple[RiskShortfall, ...] = ()
