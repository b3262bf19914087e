"""Networks small enough to work out on paper, and random ones small enough to solve literally."""

import math
from dataclasses import replace

import numpy as np

from keelplan.deterioration.model import Duration, Model
from keelplan.network.actions import Action
from keelplan.network.records import Facility, Network
from keelplan.planning.options import Options
from keelplan.planning.planner import plan
from keelplan.planning.scenario import CommittedWork, ForbiddenWork, Scenario

OVERLAY = Action("overlay", "major", ("AC",), 10.0)
PATCH = Action("patch", "minor", ("AC",), 1.0)

COIN = Model(
    (
        Duration(
            1,
            ("AC",),
            {
                "intercept": -math.log(math.log(2)),
                "action=patch": math.log(math.log(0.5) / math.log(0.75)),
            },
            {"intercept": 0.0},
        ),
    )
)
"""Two states. At any age, half of sound pavement wears in a year; a quarter if it is patched."""


def section(name, branch="runway", *, area_m2=100.0, state=1, **others):
    return Facility(name, branch, "AC", area_m2, state=state, age_in_state=0, **others)


def coin_scenario(**changes):
    """Three years in which nothing may be worn, so that only an overlay a year will do."""
    base = Scenario(2020, years=3, min_pci=(50,), max_share=(1.0, 0.0), actions=(OVERLAY,))
    return replace(base, **changes)


def coin_plan(facilities, method="fast", runs=0, **changes):
    options = Options(runs=runs, method=method, compare=False)
    return plan(Network(tuple(facilities)), coin_scenario(**changes), COIN, options)


def actions_of(result):
    return [work.action for work in result.first_year]


def random_case(seed, *, facilities=6, years=4, states=3, constrained=False):
    """A network, a scenario with no budget, and a model: two surfaces, two branches."""
    random = np.random.default_rng(seed)
    network = Network(
        tuple(
            Facility(
                f"F{number}",
                f"B{number % 2}",
                str(random.choice(["AC", "PCC"])),
                float(random.uniform(200, 2000)),
                location=str(random.choice(["keel", "outband"])),
                state=int(min(random.geometric(0.55), states)),
                age_in_state=int(random.integers(8)),
            )
            for number in range(facilities)
        )
    )
    durations = tuple(
        Duration(
            state,
            (surface,),
            {
                "intercept": random.uniform(1.2, 2.4),
                "location=keel": -0.3,
                "action=patch": random.uniform(0.3, 1.2),
            },
            {"intercept": random.uniform(0, 0.7)},
        )
        for state in range(1, states)
        for surface in ("AC", "PCC")
    )
    scenario = Scenario(
        2020,
        years=years,
        min_pci=tuple(90 - 12 * state for state in range(states - 1)),
        max_share=(1.0, *np.sort(random.uniform(0.1, 0.7, states - 1) ** 2)[::-1].tolist()),
        actions=(
            Action("overlay", "major", ("AC", "PCC"), random.uniform(30, 60), becomes="AC"),
            Action("rebuild", "major", ("PCC",), random.uniform(50, 90)),
            Action("patch", "minor", ("AC",), random.uniform(1, 6)),
        ),
    )
    if constrained:
        scenario = _constrained(scenario, random)
    return network, scenario, Model(durations)


def _constrained(scenario, random):
    overlay, *others = scenario.actions
    by_state = tuple(overlay.unit_cost * (1 + 0.2 * s) for s in range(scenario.state_count))
    options = {
        "whole_branch": True,
        "discount_rate": 0.05,
        "inflation_rate": 0.03,
        "horizon_value": True,
        "closure_cost": 8000.0,
        "carry_over": True,
        "actions": (replace(overlay, unit_cost=by_state), *others),
        "max_share_by_branch": {"B1": tuple(min(2 * share, 1) for share in scenario.max_share)},
        "committed": (CommittedWork("overlay", 2021, facility_id="F0"),),
        "forbidden": (ForbiddenWork("overlay", (2020, 2022), facility_id="F1"),),
    }
    return replace(scenario, **{k: v for k, v in options.items() if random.random() < 0.5})


def with_budget(network, scenario, model, share):
    """The scenario with a budget: room in the first year, then `share` of the mean later spend."""
    first, *later = plan(
        network, scenario, model, Options(runs=0, method="fast")
    ).expected_cost_by_year
    budget = [first + sum(later), *[share * np.mean(later)] * len(later)]
    if scenario.committed:
        budget[1] += 9000 + sum(150 * f.area_m2 for f in network.facilities if f.branch == "B0")
    return replace(scenario, budget=tuple(budget))
