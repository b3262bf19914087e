"""Each facility's condition at the start of a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

from keelplan.deterioration.model import Model
from keelplan.network.actions import Action
from keelplan.network.records import Network
from keelplan.network.states import state_of
from keelplan.notices import Notice


@dataclass(frozen=True, slots=True)
class Condition:
    """A distribution over state and whole years in that state. The three tuples run in step."""

    facility_id: str
    states: tuple[int, ...]
    ages: tuple[int, ...]
    """0 in the worst state, where age does not matter."""
    probabilities: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Start:
    conditions: tuple[Condition, ...]
    """In the order of the network's facilities."""
    warnings: tuple[Notice, ...] = ()


def start_conditions(
    network: Network, model: Model, min_pci: Sequence[int], actions: Sequence[Action], year: int
) -> Start:
    """The condition on 1 January of `year`."""
    last = {i.facility_id: i for i in sorted(network.inspections, key=lambda i: i.date)}
    conditions = []
    for facility in network.facilities:
        state, age = facility.state or 1, facility.age_in_state or 0
        seen = last.get(facility.facility_id)
        if facility.state is None and seen and seen.pci is not None:
            state, age = state_of(seen.pci, min_pci), max(int(year - seen.date.middle), 0)
        age = age if state <= len(min_pci) else 0
        conditions.append(Condition(facility.facility_id, (state,), (age,), (1.0,)))
    return Start(tuple(conditions))
