"""A capital programme. Its JSON has the same fields under the same names."""

from dataclasses import dataclass
from typing import Literal

from keelplan.notices import Notice
from keelplan.planning.scenario import CommittedWork, ForbiddenWork

Obstacle = Literal["budget", "closures", "min_project_cost", "forbidden"]


@dataclass(frozen=True, slots=True)
class ProjectWork:
    facility_id: str
    action: str
    area_m2: float
    cost: float
    chance_needed: float
    """That the plan, left to choose year by year, would have renewed it by the project's year."""
    due_year: int | None
    """None for pavement that is in the project only to fill it out, or by a pin."""


@dataclass(frozen=True, slots=True)
class Project:
    """Major work on one branch in one year. Money is in that year's prices."""

    branch: str
    use: str | None
    year: int
    work: tuple[ProjectWork, ...]
    area_m2: float
    cost: float
    """With any closure cost. The federal, state and local costs add up to it."""
    federal_cost: float
    state_cost: float
    local_cost: float
    chance_needed: float
    """That the plan would have called for major work on some of this pavement by this year."""
    share_needed: float
    """The mean share of its area that the plan would have renewed by then."""
    pinned: bool
    committed: bool


@dataclass(frozen=True, slots=True)
class LeftOut:
    """Work that falls due but fits in no project."""

    branch: str
    due_year: int
    facility_ids: tuple[str, ...]
    area_m2: float
    cost: float
    obstacle: Obstacle
    """The rule that keeps it out of its due year."""


@dataclass(frozen=True, slots=True)
class ProgrammeYear:
    year: int
    budget: float | None
    project_cost: float
    other_major_cost: float
    """The mean cost of major work that still turns out to be needed outside the projects."""
    minor_cost: float
    runways_closed: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Packaging:
    """The whole horizon with and without the projects fixed, on the same random numbers."""

    plan_cost: float
    programme_cost: float
    added_cost: float
    standard_error: float | None
    """Of the added cost; None for a single run."""
    plan_breach_rate: float
    programme_breach_rate: float
    plan_score: float | None = None
    programme_score: float | None = None
    """Both are None only in results of release 0.1."""


@dataclass(frozen=True, slots=True)
class CapitalProgramme:
    status: Literal["optimal", "feasible"]
    """Whether the projects are proven to keep as close to the due years as the rules allow."""
    projects: tuple[Project, ...]
    left_out: tuple[LeftOut, ...]
    years: tuple[ProgrammeYear, ...]
    packaging: Packaging
    runs: int
    seed: int
    committed: tuple[CommittedWork, ...] = ()
    """With `forbidden`, what replaces the scenario's own to plan with these projects."""
    forbidden: tuple[ForbiddenWork, ...] = ()
    simulated_data: bool = False
    assumed_costs: bool = False
    warnings: tuple[Notice, ...] = ()
    version: str = ""
    """Of Keelplan."""
    format_version: int = 1
