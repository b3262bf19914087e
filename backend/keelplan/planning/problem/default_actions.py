"""The paper prices work on APC and PCC alone. Other surfaces take that of the nearer of the two."""

from collections.abc import Collection
from dataclasses import replace

from keelplan.deterioration.published import is_concrete
from keelplan.network.actions import PAPER_ACTIONS, Action
from keelplan.network.records import Network
from keelplan.notices import Notice, some_of
from keelplan.planning.scenario import Scenario

_PRICED = {"APC", "PCC"}


def with_default_actions(scenario: Scenario, network: Network) -> tuple[Scenario, list[Notice]]:
    """A scenario that has no actions of its own, made to suit the network. Any other is kept."""
    surfaces = {facility.surface for facility in network.facilities}
    if surfaces <= _PRICED or not (scenario.assumed_costs and scenario.actions == PAPER_ACTIONS):
        return scenario, []
    message = (
        f"The paper prices no work on {some_of(surfaces - _PRICED)}, so concrete takes the actions "
        "and costs of PCC, and all else those of APC. Give the scenario actions of your own."
    )
    suited = replace(scenario, actions=paper_actions_for(surfaces))
    return suited, [Notice("actions_borrowed", message, column="actions")]


def paper_actions_for(surfaces: Collection[str]) -> tuple[Action, ...]:
    """Under the paper's names. With no concrete to cover, an overlay changes no surface."""
    like = {name: "PCC" if is_concrete(name) else "APC" for name in sorted({*surfaces} - _PRICED)}
    return tuple(
        replace(
            action,
            surfaces=(*action.surfaces, *(s for s in like if like[s] in action.surfaces)),
            becomes=action.becomes if any(map(is_concrete, surfaces)) else None,
        )
        for action in PAPER_ACTIONS
    )
