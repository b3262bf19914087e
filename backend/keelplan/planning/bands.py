"""A scenario moved to other bands of PCI, with each range of PCI kept as nearly as they allow."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TypeVar

from keelplan.network.actions import Action
from keelplan.network.states import MAX_STATES, mid_pcis, pci_range, state_of
from keelplan.planning.scenario import Scenario

T = TypeVar("T")
Span = tuple[int, int]
"""The lowest and the highest PCI of a range."""
MAX_CRITICAL_PCIS = MAX_STATES - 1
"""So many different ones use up the edges between bands."""
_NEAR = 5
"""An edge within this many points of one that is wanted is moved to it."""


def spans_of(states: Iterable[int], min_pci: Sequence[int]) -> list[Span]:
    """The ranges of PCI that some states cover, the lowest first."""
    worst_first = enumerate(sorted(set(states), reverse=True))
    runs = groupby(worst_first, key=sum)
    return [pci_range([state for _, state in run], min_pci) for _, run in runs]


def states_for(spans: Iterable[Span], min_pci: Sequence[int]) -> tuple[int, ...]:
    """Those whose middle is in a range. A range that holds none takes the state that it lies in."""
    states: set[int] = set()
    for low, high in spans:
        inside = [state for state, pci in enumerate(mid_pcis(min_pci), 1) if low <= pci <= high]
        states.update(inside or [state_of((low + high) / 2, min_pci)])
    return tuple(sorted(states))


def band_top(pci: int, min_pci: Sequence[int]) -> int:
    """The nearest PCI that can be critical in these bands."""
    return min((floor - 1 for floor in min_pci), key=lambda top: abs(top - pci))


def bands_for(min_pci: Sequence[int], wanted_floors: Iterable[int]) -> tuple[int, ...]:
    """`min_pci` with each of the wanted floors: a critical PCI needs the one just above it.

    With more wanted floors than there may be states, the result is too long to be valid.
    """
    wanted = sorted({floor for floor in wanted_floors if 1 <= floor <= 100}, reverse=True)
    spare = [floor for floor in min_pci if floor not in wanted]
    missing = [floor for floor in wanted if floor not in min_pci]
    # The closest pairs first, so that a distant floor never takes an edge that a near one could.
    for distance, floor, edge in sorted((abs(f - e), f, e) for f in missing for e in spare):
        full = len(spare) + len(wanted) >= MAX_STATES
        if floor in missing and edge in spare and (distance <= _NEAR or full):
            missing.remove(floor)
            spare.remove(edge)
    return tuple(sorted([*spare, *wanted], reverse=True))


def arranged(
    scenario: Scenario,
    critical_by_use: Mapping[str, int],
    critical_by_branch: Mapping[str, int],
    ranges: Mapping[str, Sequence[Span]],
) -> Scenario:
    """With these critical PCIs and these ranges for the named actions, in bands made to suit.

    The critical PCIs come first. A range gets its edges while there are bands to spare.
    """
    floors = [pci + 1 for pci in (*critical_by_use.values(), *critical_by_branch.values())]
    edges = [edge for spans in ranges.values() for low, high in spans for edge in (low, high + 1)]
    edges.sort(key=lambda edge: edge not in scenario.min_pci)
    wanted = list(dict.fromkeys(floor for floor in floors + edges if 1 <= floor <= 100))
    min_pci = bands_for(scenario.min_pci, wanted[: MAX_STATES - 1])
    moved = scenario if min_pci == scenario.min_pci else rebanded(scenario, min_pci)
    return replace(
        moved,
        critical_pci_by_use=dict(critical_by_use),
        critical_pci_by_branch=dict(critical_by_branch),
        actions=tuple(
            replace(one, states=states_for(ranges[one.name], min_pci))
            if one.name in ranges
            else one
            for one in moved.actions
        ),
    )


def reaching(scenario: Scenario, before: Scenario, leaving: Collection[str] = ()) -> Scenario:
    """Where the highest critical PCI has risen, major work follows it up, lest none should suit.

    On each surface that is the work which reaches highest, unless it is named in `leaving`.
    """
    critical = _highest_critical_pci(scenario)
    if critical <= _highest_critical_pci(before):
        return scenario
    due = state_of(critical, scenario.min_pci)
    tops = {one.name: min(one.states or [1]) for one in scenario.actions if one.renews}

    def best_on(surface: str) -> int:
        return min(tops[a.name] for a in scenario.actions if a.renews and surface in a.surfaces)

    def stretched(action: Action) -> Action:
        if not action.renews or not action.states or action.name in leaving:
            return action
        if tops[action.name] not in map(best_on, action.surfaces):
            return action
        added = range(max(due, action.restores_to + 1), tops[action.name])
        return replace(action, states=(*added, *action.states))

    return replace(scenario, actions=tuple(map(stretched, scenario.actions)))


def _highest_critical_pci(scenario: Scenario) -> int:
    tables = (scenario.critical_pci_by_use, scenario.critical_pci_by_branch)
    return max((pci for table in tables for pci in table.values()), default=-1)


def rebanded(scenario: Scenario, min_pci: Sequence[int]) -> Scenario:
    """Each new state takes the costs, limits and treatments of the old one that holds its middle.

    A critical PCI moves to the nearest top of a band.
    """
    old = [state_of(pci, scenario.min_pci) for pci in mid_pcis(min_pci)]
    old[0], old[-1] = 1, scenario.state_count

    def by_state(values: tuple[T, ...]) -> tuple[T, ...]:
        return tuple(values[state - 1] for state in old)

    def moved(action: Action) -> Action:
        cost, middles = action.unit_cost, mid_pcis(scenario.min_pci)
        states = action.states and (
            tuple(new for new, state in enumerate(old, 1) if action.suits_state(state))
            or (state_of(middles[action.states[0] - 1], min_pci),)
        )
        restored = state_of(middles[action.restores_to - 1], min_pci)
        return replace(
            action,
            unit_cost=by_state(cost) if isinstance(cost, tuple) else cost,
            states=states,
            restores_to=1 if action.restores_to == 1 else min(restored, len(min_pci)),
        )

    def on_tops(critical: Mapping[str, int]) -> dict[str, int]:
        return {name: band_top(pci, min_pci) for name, pci in critical.items()}

    return replace(
        scenario,
        min_pci=tuple(min_pci),
        actions=tuple(map(moved, scenario.actions)),
        committed=tuple(
            replace(work, states=states_for(spans_of(work.states, scenario.min_pci), min_pci))
            for work in scenario.committed
        ),
        max_share=by_state(scenario.max_share),
        max_share_by_use={k: by_state(v) for k, v in scenario.max_share_by_use.items()},
        max_share_by_branch={k: by_state(v) for k, v in scenario.max_share_by_branch.items()},
        critical_pci_by_use=on_tops(scenario.critical_pci_by_use),
        critical_pci_by_branch=on_tops(scenario.critical_pci_by_branch),
    )
