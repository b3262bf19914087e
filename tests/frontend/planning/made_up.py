"""A plan written by hand, whose every figure can be checked on paper."""

from dataclasses import replace

from keelplan.planning.capital.result import (
    CapitalProgramme,
    Packaging,
    ProgrammeYear,
    Project,
    ProjectWork,
)
from keelplan.planning.result import (
    Comparison,
    Difference,
    FacilityFuture,
    Outcome,
    Plan,
    PlannedAction,
    PlannedBranch,
    PlannedWork,
    Quantiles,
    Simulation,
    TypicalRun,
)

MARKUP = '<img src=x onerror="alert(1)"><b>9R</b>'


def _spread(low, high):
    return Quantiles(low, low, (low + high) / 2, high, high)


def _facility(name, branch, area_m2, chances):
    return FacilityFuture(name, branch, area_m2, chances, (), {}, {})


SIMULATION = Simulation(
    runs=4,
    mean_cost=135_000,
    standard_error=10_000,
    cost_by_action={"do_nothing": 0, "overlay": 130_000, "apc_patching": 5_000, "unused": 0},
    mean_cost_by_year=(62_000, 33_000, 40_000),
    breach_rate=0.125,
    breach_chance={"9R": (0, 0.5, 0.25), "A": (0, 0, 0)},
    run_costs=(110_000, 130_000, 130_000, 170_000),
    cost_quantiles=_spread(113_000, 164_000),
    cost_quantiles_by_year=(_spread(62_000, 62_000), _spread(3_000, 63_000), _spread(0, 70_000)),
    cost_by_action_and_year={
        "do_nothing": (0, 0, 0),
        "overlay": (60_000, 30_000, 40_000),
        "apc_patching": (2_000, 3_000, 0),
        "unused": (0, 0, 0),
    },
    state_share={
        "9R": ((1, 0, 0), (0.8, 0.2, 0), (0.6, 0.2, 0.2)),
        "A": ((1, 0, 0), (1, 0, 0), (1, 0, 0)),
    },
    mean_end_charge=0,
    infeasible_years=0,
    infeasible_by_year=(0, 0, 0),
    years_over_budget=0,
    typical_run=TypicalRun(1, 130_000, (62_000, 3_000, 65_000)),
)
PLAN = Plan(
    status="optimal",
    expected_cost=120_000,
    gap=0,
    first_year=(
        PlannedWork("9R-1", "apc_patching", 2_000),
        PlannedWork("9R-2", "overlay", 60_000),
        PlannedWork("A-1", "do_nothing", 0),
    ),
    shortfalls=(),
    simulation=SIMULATION,
    method="fast",
    seed=0,
    years=(2030, 2031, 2032),
    min_pci=(76, 51),
    actions=(
        PlannedAction("do_nothing", "none"),
        PlannedAction("overlay", "major"),
        PlannedAction("apc_patching", "minor"),
        PlannedAction("unused", "minor"),
    ),
    branches=(
        PlannedBranch("A", "taxiway", 1_000, (1, 0.05, 0.001), (1, 0, 0)),
        PlannedBranch("9R", "runway", 3_000, (1, 0.05, 0.001), (2 / 3, 1 / 3, 0)),
    ),
    budget=(70_000, 70_000, 80_000),
    expected_cost_by_year=(62_000, 28_000, 30_000),
    facilities=(
        _facility("9R-1", "9R", 2_000, (1, 0, 0)),
        _facility("9R-2", "9R", 1_000, (0.1, 0.9, 0)),
        _facility("A-1", "A", 1_000, (1, 0, 0)),
    ),
)
FIRST_YEAR_ONLY = replace(PLAN, simulation=None, budget=None)


def outcome(cost, breach_rate, worst_chance=0.5, best_share=0.9):
    shares = (best_share, 1 - best_share, 0)
    return Outcome(cost, None, (), breach_rate, (), worst_chance, shares, (), 0)


def comparison(verdict, cost):
    """`cost` is the rival's less the plan's, and is known to 2,000."""
    level, difference = Difference(0, 0, 0), Difference(cost, cost - 2_000, cost + 2_000)
    rival = outcome(135_000 + cost, 0.25)
    return Comparison("rule", "A rule", "", rival, difference, level, level, verdict, None, "")


def project(branch, year, *facilities, pinned=False, committed=False):
    work = tuple(ProjectWork(name, "overlay", 1_000, 60_000, 1, year) for name in facilities)
    cost = 60_000 * len(work)
    shares = (0.75 * cost, 0.05 * cost, 0.2 * cost)
    return Project(branch, None, year, work, 1_000, cost, *shares, 0.4, 0.4, pinned, committed)


PROGRAMME = CapitalProgramme(
    "optimal",
    (project("9R", 2030, "9R-2"), project("A", 2032, "A-1", "A-2")),
    (),
    tuple(ProgrammeYear(year, 130_000, 0, 1_000, 2_000, ()) for year in PLAN.years),
    Packaging(135_000, 150_000, 15_000, 1_000, 0.125, 0.1),
    runs=4,
    seed=0,
)
