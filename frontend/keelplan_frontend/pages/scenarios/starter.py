"""Where a new scenario starts: the paper's, fitted to the airport's surfaces."""

from collections.abc import Collection
from dataclasses import replace

from keelplan.deterioration.published import is_concrete
from keelplan.network.actions import PAPER_ACTIONS, Action
from keelplan.planning.problem.default_actions import paper_actions_for
from keelplan.planning.scenario import Scenario, paper_scenario


def starter_scenario(start_year: int, surfaces: Collection[str]) -> Scenario:
    """It values the condition left at the horizon, so that the last years are not starved."""
    actions = _catalogue(surfaces) if surfaces else PAPER_ACTIONS
    return replace(paper_scenario(start_year), actions=actions, horizon_value=True)


def _catalogue(surfaces: Collection[str]) -> tuple[Action, ...]:
    """The paper's actions as they are lent to other surfaces, tidied for a person to edit."""
    overlay, *rest = paper_actions_for(surfaces)
    if not any(map(is_concrete, surfaces)):
        on_asphalt = replace(overlay, surfaces=tuple(s for s in overlay.surfaces if s != "PCC"))
        return (on_asphalt, *(one for one in rest if "PCC" not in one.surfaces))
    # An overlay turns concrete into APC, but asphalt stays what it is: that takes two actions.
    asphalt = tuple(s for s in overlay.surfaces if s != "APC" and not is_concrete(s))
    resurfacing = replace(overlay, name="asphalt_resurfacing", surfaces=asphalt, becomes=None)
    overlay = replace(overlay, surfaces=tuple(s for s in overlay.surfaces if s not in asphalt))
    return (overlay, *([resurfacing] if asphalt else []), *rest)
