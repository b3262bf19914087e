"""The true best score of a tiny network, by dynamic programming over its joint states and money.

It is written from the scenario's documented rules, and shares no code with the planner's cells.
"""

import math
from functools import cache
from itertools import product

import numpy as np

from keelplan.deterioration.model import Duration, Model
from keelplan.deterioration.support import with_assumed_effects
from keelplan.deterioration.transitions import transition_probabilities
from keelplan.network.actions import Action
from keelplan.network.records import Facility, Network
from keelplan.network.states import mid_pcis
from keelplan.planning.scenario import Scenario


def tiny_case(seed: int, *, years: int = 6) -> tuple[Network, Scenario, Model]:
    """Three facilities, where one overlay costs one to four years' budget."""
    rng = np.random.default_rng(seed)
    facilities = tuple(
        Facility(
            f"F{number}",
            f"B{number}",
            "AC",
            100.0 * int(rng.integers(2, 11)),
            use=use,
            state=int(rng.integers(1, 4)),
            age_in_state=int(rng.integers(3)),
        )
        for number, use in enumerate(("runway", "taxiway", "apron"))
    )
    actions = (
        Action(
            "seal", "minor", ("AC",), 5.0, states=(1, 2), min_age=1, lasts_years=2, life_factor=1.5
        ),
        Action("overlay", "major", ("AC",), 40.0, states=(2,)),
        Action("rebuild", "major", ("AC",), 80.0, states=(3,)),
    )
    scale = {"intercept": math.log(rng.uniform(3, 6))}
    model = Model(tuple(Duration(s, ("AC",), scale, {"intercept": math.log(2)}) for s in (1, 2)))
    scenario = Scenario(
        2030,
        years,
        (71, 41),
        (1.0, 1.0, 1.0),
        actions,
        budget=1000.0 * int(rng.integers(8, 20)),
        carry_over=seed % 3 > 0,
        carry_over_years=2 if seed % 3 == 2 else None,
        goal="best_condition",
        priority_by_use={"runway": 3.0, "taxiway": 2.0},
    )
    return Network(facilities), scenario, model


def exact_score(network: Network, scenario: Scenario, model: Model) -> float:
    """For given states, one surface, steady prices, and no standard or other option."""
    facilities, model = network.facilities, with_assumed_effects(model, scenario.actions)
    weights = [facility.area_m2 * scenario.priority(facility) for facility in facilities]
    middles, budget = mid_pcis(scenario.min_pci), scenario.budget_by_year

    @cache
    def options(state: int, age: int, acting: Action | None, left: int):
        """Each action's cost per m2, with each place that it may lead to and its chance."""
        found = [(0.0, worn(state, age, acting, left))]
        for action in scenario.actions:
            if not action.suits_state(state) or (state == 1 and age < action.min_age):
                continue
            if action.kind == "major":
                found.append((action.cost_per_m2(state), [((action.restores_to, 0, None, 0), 1.0)]))
            elif not left:
                found.append(
                    (action.cost_per_m2(state), worn(state, age, action, action.lasts_years))
                )
        return found

    def worn(state: int, age: int, acting: Action | None, left: int):
        name, effect = acting and acting.name, (acting, left - 1) if left > 1 else (None, 0)
        chances = transition_probabilities(model, {"surface": "AC"}, state, [age], name)[0]
        older = age + 1 if state < scenario.state_count else 0
        ends = enumerate(chances.tolist(), 1)
        return [((end, older * (end == state), *effect), chance) for end, chance in ends if chance]

    @cache
    def best(year: int, places: tuple, saved: tuple[float, ...]) -> float:
        if year == scenario.years:
            return 0.0
        funds, most = (*saved, budget[year]), 0.0
        for choice in product(*(options(*place) for place in places)):
            cost = sum(one[0] * f.area_m2 for one, f in zip(choice, facilities, strict=True))
            if cost > sum(funds):
                continue
            kept, value = after(funds, cost), 0.0
            for ends in product(*(one[1] for one in choice)):
                reached = tuple(place for place, _ in ends)
                points = sum(w * middles[p[0] - 1] for w, p in zip(weights, reached, strict=True))
                value += math.prod(p for _, p in ends) * (points + best(year + 1, reached, kept))
            most = max(most, value)
        return most

    def after(funds: tuple[float, ...], cost: float) -> tuple[float, ...]:
        if not scenario.carry_over:
            return ()
        if scenario.carry_over_years is None:
            return (sum(funds) - cost,)
        left = []
        for money in funds:
            left.append(max(money - cost, 0.0))
            cost = max(cost - money, 0.0)
        return tuple(left[-scenario.carry_over_years :])

    start = tuple((f.state, f.age_in_state, None, 0) for f in facilities)
    return best(0, start, ()) / sum(weights) / scenario.years
