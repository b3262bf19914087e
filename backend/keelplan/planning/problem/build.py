"""From a network, a scenario and a model to the arrays of a problem."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from keelplan.arrays import Flags, Floats
from keelplan.deterioration.coverage import check_model, surfaces_needed
from keelplan.deterioration.model import Model
from keelplan.deterioration.start import Condition, start_conditions
from keelplan.deterioration.support import missing_effects
from keelplan.network.records import Facility, Network
from keelplan.notices import InputError, Notice
from keelplan.planning.problem.cells import CellKey, Cells, build_cells
from keelplan.planning.problem.checks import check_against_network
from keelplan.planning.problem.covariates import Traits, shared_traits
from keelplan.planning.problem.default_actions import with_default_actions
from keelplan.planning.problem.horizon import end_charge_per_m2
from keelplan.planning.problem.money import reserves_for_commitments
from keelplan.planning.problem.problem import Position, Problem
from keelplan.planning.problem.timetable import action_names, timetables
from keelplan.planning.scenario import Scenario


def build_problem(
    network: Network, scenario: Scenario, model: Model
) -> tuple[Problem, tuple[Notice, ...]]:
    """The problem and its warnings. Raises `InputError` where the three do not fit together."""
    facilities = network.facilities
    if not facilities:
        raise InputError.single("no_facilities", "There is nothing to plan: add facilities first.")
    warnings = check_against_network(scenario, network)
    recorded = scenario.actions  # The history is read by these, as it was for the fit.
    scenario, _ = with_default_actions(scenario, network)
    warnings += check_model(model, network, scenario.min_pci, scenario.actions)
    needed = set(surfaces_needed(network, scenario.actions))
    warnings += missing_effects(model, (a for a in scenario.actions if needed & {*a.surfaces}))
    start = start_conditions(network, model, scenario.min_pci, recorded, scenario.start_year)
    traits, binning = shared_traits(facilities, model)
    free = timetables(scenario, facilities)
    family, founders = _families(traits, free)
    keys = [
        _start_keys(number, facility, condition, scenario)
        for number, facility, condition in zip(family, facilities, start.conditions, strict=True)
    ]
    cells, cell_number = build_cells(
        [key for own in keys for key in own], [traits[f] for f in founders], scenario, model
    )
    branches, branch, uses = _branches(facilities)
    area_m2 = np.array([facility.area_m2 for facility in facilities], dtype=float)
    elapsed = np.arange(scenario.years + 1.0)
    price_level = (1 + scenario.inflation_rate) ** elapsed
    discount = (1 + scenario.discount_rate) ** -elapsed
    budget = np.array(scenario.budget_by_year or [np.inf] * scenario.years, dtype=float)
    problem = Problem(
        scenario=scenario,
        facility_ids=tuple(facility.facility_id for facility in facilities),
        area_m2=area_m2,
        branch=np.array(branch),
        branches=branches,
        branch_use=uses,
        branch_area_m2=np.bincount(branch, area_m2).astype(float),
        max_share=np.array(list(map(scenario.standard, branches, uses)), dtype=float),
        actions=action_names(scenario),
        is_major=np.array([False, *(action.is_major for action in scenario.actions)]),
        cells=cells,
        cost_per_m2=_cost_per_m2(cells, scenario),
        allowed=_allowed(cells, scenario, free[founders]),
        price_level=price_level,
        discount=discount,
        budget=budget,
        reserve=np.zeros(scenario.years),
        end_charge_per_m2=end_charge_per_m2(cells, scenario, model)
        * (price_level[-1] * discount[-1]),
        start=_start_position(keys, cell_number, float(budget[0])),
    )
    return reserves_for_commitments(problem), (*warnings, *start.warnings, *binning)


def _families(traits: Sequence[Traits], free: Flags) -> tuple[list[int], list[int]]:
    """Each facility's family, and each family's first facility. No action changes a family."""
    numbers: dict[tuple[Traits, bytes], int] = {}
    family = [
        numbers.setdefault((own, timetable.tobytes()), len(numbers))
        for own, timetable in zip(traits, free, strict=True)
    ]
    return family, np.unique(family, return_index=True)[1].tolist()


def _start_keys(
    family: int, facility: Facility, condition: Condition, scenario: Scenario
) -> dict[CellKey, float]:
    chances: dict[CellKey, float] = {}
    for state, age, chance in zip(
        condition.states, condition.ages, condition.probabilities, strict=True
    ):
        key = CellKey(family, facility.surface, state - 1, age * (state < scenario.state_count))
        if chance > 0:
            chances[key] = chances.get(key, 0.0) + chance
    return dict(sorted(chances.items()))


def _start_position(
    keys: Sequence[Mapping[CellKey, float]], number: Mapping[CellKey, int], budget: float
) -> Position:
    likeliest = np.array([number[_likeliest(own)] for own in keys])
    cell = np.repeat(likeliest[:, None], max(map(len, keys)), axis=1)
    chance = np.zeros(cell.shape)
    for facility, own in enumerate(keys):
        cell[facility, : len(own)] = [number[key] for key in own]
        chance[facility, : len(own)] = list(own.values())
    return Position(0, likeliest, cell, chance / chance.sum(axis=1, keepdims=True), budget)


def _likeliest(chances: Mapping[CellKey, float]) -> CellKey:
    """The likeliest age of the likeliest state."""
    by_state: dict[int, float] = {}
    for key, chance in chances.items():
        by_state[key.state] = by_state.get(key.state, 0.0) + chance
    return max(chances, key=lambda key: (by_state[key.state], key.state, chances[key]))


def _branches(
    facilities: Sequence[Facility],
) -> tuple[tuple[str, ...], list[int], tuple[str | None, ...]]:
    """The names, each facility's branch, and each branch's use: that of most of its area."""
    area_by_use: dict[str, Counter[str]] = {}
    for facility in facilities:
        uses = area_by_use.setdefault(facility.branch, Counter())
        if facility.use:
            uses[facility.use] += round(facility.area_m2)
    number = {name: index for index, name in enumerate(area_by_use)}
    return (
        tuple(number),
        [number[facility.branch] for facility in facilities],
        tuple(uses.most_common(1)[0][0] if uses else None for uses in area_by_use.values()),
    )


def _cost_per_m2(cells: Cells, scenario: Scenario) -> Floats:
    states = range(1, scenario.state_count + 1)
    by_state = [[action.cost_per_m2(state) for state in states] for action in scenario.actions]
    return np.array([[0.0] * len(states), *by_state])[:, cells.state].copy()


def _allowed(cells: Cells, scenario: Scenario, free: Flags) -> Flags:
    """Equation (18) with each family's timetable, less what would undo a later commitment."""
    suits = [[name in action.surfaces for name in cells.surfaces] for action in scenario.actions]
    compatible = np.array([[True] * len(cells.surfaces), *suits])[:, cells.surface]
    allowed = np.ascontiguousarray(free[cells.family].transpose(1, 2, 0) & compatible)
    dead_end = np.zeros(len(cells), dtype=bool)
    for year in reversed(range(scenario.years)):
        allowed[year] &= ~dead_end[cells.next_cell[..., 0]]
        dead_end = ~allowed[year].any(axis=0)
        allowed[year, 0] |= dead_end  # never reached, but it spares every reader a special case
    return allowed
