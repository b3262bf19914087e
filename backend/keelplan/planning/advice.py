"""Why the plan does what it does, and what would be worth finding out. Part of a plan's JSON."""

from dataclasses import dataclass
from typing import Literal

Rule = Literal[
    "committed", "only_choice", "whole_branch", "standard", "budget", "least_cost", "not_needed"
]


@dataclass(frozen=True, slots=True)
class Reason:
    """Why a facility takes its action in the first year."""

    facility_id: str
    action: str
    rule: Rule
    summary: str
    """The reason in plain words, with no money or areas in it."""
    drop_chance: float
    """Of dropping a state this year, with the action."""
    drop_chance_without: float
    next_best_action: str | None
    """None where no other action is allowed."""
    next_best_cost: float | None
    """What that action would cost this year."""
    next_best_extra_cost: float | None
    """What it would add over the horizon, at present value; None if it breaks the standard."""
    binding_state: int | None = None
    """The state whose `max_share` binds, under the rule `standard`."""


@dataclass(frozen=True, slots=True)
class InspectionValue:
    """What knowing a facility's present condition would be worth before the first year's work."""

    facility_id: str
    branch: str
    expected_saving: float
    chance_of_change: float
    """That the inspection would change the facility's action."""
    likeliest_change: str
    """The action that it would most likely change to."""
