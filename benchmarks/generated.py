"""Invented airports that differ from O'Hare in size, states, model, costs and options."""

import math
from dataclasses import replace

import numpy as np

from keelplan.deterioration.model import Duration, Model
from keelplan.network.actions import Action
from keelplan.network.records import Facility, Network
from keelplan.planning.scenario import Scenario

SURFACES = ("asphalt", "concrete", "composite")
USES = ("runway", "taxiway", "apron")


def generated(seed: int, *, branches: int = 5, years: int = 12) -> tuple[Network, Scenario, Model]:
    """With no budget and no target: the caller adds those."""
    rng = np.random.default_rng(seed)
    states = int(rng.integers(2, 7))
    surfaces = SURFACES[: rng.integers(1, 4)]
    critical = int(rng.integers(1, states))
    allowance = float(rng.choice([0.05, 0.1, 0.2, 0.35]))
    scenario = Scenario(
        start_year=2030,
        years=years,
        min_pci=tuple(range(90, 0, -12))[: states - 1],
        max_share=(1.0,) * critical + tuple(allowance / 5**n for n in range(states - critical)),
        actions=_actions(rng, surfaces, states),
        discount_rate=float(rng.choice([0.0, 0.04])),
        inflation_rate=float(rng.choice([0.0, 0.02])),
        horizon_value=bool(rng.random() < 0.3),
        closure_cost=float(rng.choice([0.0, 0.0, 100_000.0])),
    )
    facilities = [
        facility
        for number in range(branches)
        for facility in _branch(rng, f"B{number}", surfaces, critical)
    ]
    return (
        Network(tuple(facilities), simulated=True),
        scenario,
        _model(rng, surfaces, states, critical),
    )


def with_budget(
    network: Network, scenario: Scenario, share: float, *, carry_over: bool
) -> Scenario:
    """A yearly budget that would resurface `share` of the pavement, and twice that at first."""
    area_m2 = sum(facility.area_m2 for facility in network.facilities)
    amount = share * area_m2 * scenario.actions[0].cost_per_m2(scenario.state_count)
    budget = (2 * amount, *[amount] * (scenario.years - 1))
    return replace(scenario, budget=budget, carry_over=carry_over)


def _actions(
    rng: np.random.Generator, surfaces: tuple[str, ...], states: int
) -> tuple[Action, ...]:
    resurface, rise = rng.uniform(30, 120), rng.choice([0.0, 0.15])
    by_state = tuple(float(resurface * (1 + rise * state)) for state in range(states))
    return (
        Action("resurface", "major", surfaces, by_state, becomes=surfaces[0]),
        Action("rebuild", "major", surfaces[-1:], float(resurface * rng.uniform(1.3, 3))),
        Action("seal", "minor", surfaces, float(resurface * rng.uniform(0.005, 0.04))),
        Action("patch", "minor", surfaces[:2], float(resurface * rng.uniform(0.02, 0.1))),
    )


def _model(
    rng: np.random.Generator, surfaces: tuple[str, ...], states: int, critical: int
) -> Model:
    return Model(
        tuple(
            Duration(
                state,
                (surface,),
                log_scale={
                    "intercept": math.log(rng.uniform(7, 16) * (1 + number / 2) / critical),
                    "action=seal": float(rng.uniform(0.05, 0.4)),
                    "action=patch": float(rng.uniform(0.3, 1.0)),
                },
                log_shape={"intercept": math.log(rng.uniform(1.0, 2.8))},
            )
            for state in range(1, states)
            for number, surface in enumerate(surfaces)
        )
    )


def _branch(
    rng: np.random.Generator, name: str, surfaces: tuple[str, ...], critical: int
) -> list[Facility]:
    own, use = rng.choice(surfaces, 2), str(rng.choice(USES))
    return [
        Facility(
            f"{name}-{number}",
            name,
            str(rng.choice(own)),
            float(rng.lognormal(8, 0.7)),
            use=use,
            state=critical + 1 if rng.random() < 0.12 else int(rng.integers(1, critical + 1)),
            age_in_state=int(rng.integers(0, 5)),
        )
        for number in range(rng.choice([1, 2, 4, 7, 12, 20]))
    ]


def worn_airfield(seed: int) -> tuple[Network, Scenario, Model]:
    """The goal `best_condition` on a short budget, with limits on treatments and some options."""
    network, scenario, model = generated(seed, branches=3 + seed % 6, years=(6, 10, 15)[seed % 3])
    rng, states = np.random.default_rng([seed, 1]), scenario.state_count
    facilities = tuple(
        replace(facility, state=int(rng.integers(1, states + 1))) for facility in network.facilities
    )
    resurface, rebuild, seal, patch = scenario.actions
    worst, sound = (states,), tuple(range(1, states))
    actions = (
        replace(resurface, states=sound[1:] or worst, restores_to=1 + (states > 4 and seed % 2)),
        replace(
            rebuild,
            surfaces=resurface.surfaces,
            unit_cost=2 * resurface.cost_per_m2(states),
            states=worst,
        ),
        replace(seal, states=sound, min_age=2, lasts_years=int(rng.integers(2, 6))),
        replace(patch, uses=USES[:2]),
    )
    level = rng.uniform(0.01, 0.06) * sum(f.area_m2 for f in facilities) * resurface.cost_per_m2(1)
    grant, carry_over = int(rng.integers(2 * scenario.years)), bool(rng.random() < 0.7)
    scenario = replace(
        scenario,
        goal="best_condition",
        actions=actions,
        max_share=(1.0,) * states,
        budget=tuple(level * (8 if year == grant else 1) for year in range(scenario.years)),
        carry_over=carry_over,
        carry_over_years=3 if carry_over and rng.random() < 0.4 else None,
        horizon_value=False,
        priority_by_use=dict(zip(USES, rng.uniform(0.5, 4, 3).tolist(), strict=True)),
    )
    if seed % 7 == 6:
        scenario = replace(scenario, whole_branch=True, actions=(resurface, *actions[1:]))
    return replace(network, facilities=facilities), scenario, model
