"""The look-ahead policy on O'Hare, against the best rule elsewhere, and against the optimum."""

import math
import sys
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.exact_optimum import exact_optimum
from benchmarks.generated import generated, with_budget
from keelplan.deterioration.model import Duration, Model
from keelplan.files.folder import read_folder
from keelplan.network.actions import Action
from keelplan.network.records import Facility, Network
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.problem.build import build_problem
from keelplan.planning.result import Outcome
from keelplan.planning.scenario import Scenario

OHARE = Path(__file__).parents[1] / "tests" / "cases" / "ohare"
RUNS = 2000
OHARE_ROWS = (
    ("scenario.toml", 0.35),
    ("scenario.toml", 0.25),
    ("whole-branch.toml", 0.30),
    ("whole-branch.toml", None),
)
GENERATED_CASES = 12


def run() -> None:
    for part in PARTS.values():
        part()


def ohare() -> None:
    print(f"O'Hare, {RUNS:,} fresh runs: cost in millions, branch-years in breach, worst chance")
    for name, chance in OHARE_ROWS:
        found = read_folder(OHARE, scenario=OHARE / name)
        assert found.scenario and found.model
        _row(name, found.network, replace(found.scenario, max_breach_chance=chance), found.model)


def elsewhere() -> None:
    print(f"\nGenerated airports, {RUNS:,} fresh runs; costs include the end charge")
    for seed in range(GENERATED_CASES):
        _row(*generated_case(seed))


def generated_case(seed: int) -> tuple[str, Network, Scenario, Model]:
    """Every third has whole-branch work and every other a budget; the targets take turns."""
    network, scenario, model = generated(seed)
    whole = seed % 3 == 2
    chance = None if whole and seed % 4 < 2 else (0.15, 0.25, 0.4, 0.3)[seed % 4]
    scenario = replace(scenario, whole_branch=whole, max_breach_chance=chance)
    if seed % 2:
        scenario = with_budget(network, scenario, 0.5 if whole else 0.15, carry_over=seed % 4 == 3)
    notes = ("whole" * whole, "budget" * (seed % 2), f"{scenario.state_count} states")
    return " ".join(filter(None, (f"#{seed}", *notes))), network, scenario, model


def _row(name: str, network: Network, scenario: Scenario, model: Model) -> None:
    began = time.perf_counter()
    result = plan(network, scenario, model, Options(runs=RUNS), workers=2)
    seconds, rule = time.perf_counter() - began, result.comparisons[-1]
    assert result.outcome
    print(
        f"{name:26} target {scenario.max_breach_chance or '-':4}  {result.status:15}  "
        f"expected {result.expected_cost / 1e6:6.2f}  plan {_figures(result.outcome)}  "
        f"best rule {_figures(rule.outcome)}  {seconds:3.0f} s",
        flush=True,
    )


def _figures(outcome: Outcome) -> str:
    cost = (outcome.mean_cost + outcome.mean_end_charge) / 1e6
    return f"{cost:6.2f} {outcome.breach_rate:5.1%} {outcome.worst_breach_chance:6.1%}"


def small_case() -> tuple[Network, Scenario, Model]:
    """Three facilities over eight years: few enough joint states to list them all."""
    facilities = (
        Facility(f"F{age}", "runway", "asphalt", area_m2, state=1, age_in_state=age)
        for area_m2, age in ((5000.0, 1), (3000.0, 2), (2000.0, 0))
    )
    actions = (
        Action("overlay", "major", ("asphalt",), 60.0),
        Action("patch", "minor", ("asphalt",), 2.0),
    )
    scale = {"intercept": math.log(6), "action=patch": 0.4}
    model = Model((Duration(1, ("asphalt",), scale, {"intercept": math.log(2)}),))
    scenario = Scenario(2030, 8, (70,), (1.0, 0.25), actions, horizon_value=True)
    return Network(tuple(facilities)), scenario, model


def optimum() -> None:
    print("\nOne small branch: cost and end charge, over the exact optimum")
    network, base, model = small_case()
    for whole, chance in ((False, 0.2), (False, 0.35), (True, 0.2), (True, 0.35), (True, None)):
        scenario = replace(base, whole_branch=whole, max_breach_chance=chance)
        result = plan(network, scenario, model, Options(runs=20_000))
        tuned = replace(scenario, max_breach_chance=result.risk and result.risk.tuned_to)
        best, at_margin = (
            exact_optimum(build_problem(network, s, model)[0]) for s in (scenario, tuned)
        )
        assert result.outcome
        own, rule = (
            o.mean_cost + o.mean_end_charge
            for o in (result.outcome, result.comparisons[-1].outcome)
        )
        print(
            f"whole_branch {whole!s:5}  target {chance or '-':4}  optimum {best:9,.0f}  "
            f"plan {own / best - 1:+6.1%} (margin alone {at_margin / best - 1:+5.1%})  "
            f"best rule {rule / best - 1:+6.1%}",
            flush=True,
        )


PARTS = {"ohare": ohare, "elsewhere": elsewhere, "optimum": optimum}

if __name__ == "__main__":
    for part_name in sys.argv[1:] or PARTS:
        PARTS[part_name]()
