"""A scenario moved to other bands of PCI, with each range of PCI kept as nearly as they allow."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from keelplan.network.actions import Action
from keelplan.network.states import MAX_STATES, mid_pcis, state_of
from keelplan.planning.scenario import Scenario

T = TypeVar("T")
_NEAR = 5
"""An edge within this many points of one that is wanted is moved to it."""


def bands_for(min_pci: Sequence[int], wanted_floors: Iterable[int]) -> tuple[int, ...]:
    """`min_pci` with each of the wanted floors: a critical PCI needs the one just above it.

    With more wanted floors than there may be states, the result is too long to be valid.
    """
    wanted = sorted({floor for floor in wanted_floors if 1 <= floor <= 100}, reverse=True)
    spare = [floor for floor in min_pci if floor not in wanted]
    for floor in (floor for floor in wanted if floor not in min_pci):
        nearest = min(spare, key=lambda other: abs(other - floor), default=None)
        full = len(spare) + len(wanted) >= MAX_STATES
        if nearest is not None and (abs(nearest - floor) <= _NEAR or full):
            spare.remove(nearest)
    return tuple(sorted([*spare, *wanted], reverse=True))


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

    def band_top(pci: int) -> int:
        return min((floor - 1 for floor in min_pci), key=lambda top: abs(top - pci))

    return replace(
        scenario,
        min_pci=tuple(min_pci),
        actions=tuple(map(moved, scenario.actions)),
        max_share=by_state(scenario.max_share),
        max_share_by_use={k: by_state(v) for k, v in scenario.max_share_by_use.items()},
        max_share_by_branch={k: by_state(v) for k, v in scenario.max_share_by_branch.items()},
        critical_pci_by_use={k: band_top(v) for k, v in scenario.critical_pci_by_use.items()},
        critical_pci_by_branch={k: band_top(v) for k, v in scenario.critical_pci_by_branch.items()},
    )
