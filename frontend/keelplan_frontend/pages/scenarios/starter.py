"""Where a new scenario starts: the paper's, fitted to the airport's surfaces."""

from collections.abc import Collection
from dataclasses import replace

from keelplan.deterioration.published import is_concrete
from keelplan.network.actions import PAPER_ACTIONS, Action
from keelplan.planning.scenario import Scenario, paper_scenario


def starter_scenario(start_year: int, surfaces: Collection[str]) -> Scenario:
    """It values the condition left at the horizon, so that the last years are not starved."""
    return replace(paper_scenario(start_year), actions=_catalogue(surfaces), horizon_value=True)


def _catalogue(surfaces: Collection[str]) -> tuple[Action, ...]:
    """The paper prices PCC and APC alone. Other surfaces take the work of the nearer of the two."""
    others = sorted(set(surfaces) - {"PCC", "APC"})
    concrete = tuple(name for name in others if is_concrete(name))
    asphalt = tuple(name for name in others if not is_concrete(name))
    overlay, *rest = PAPER_ACTIONS
    rest = [
        replace(one, surfaces=one.surfaces + (concrete if "PCC" in one.surfaces else asphalt))
        for one in rest
    ]
    if surfaces and not any(map(is_concrete, surfaces)):
        everywhere = replace(overlay, surfaces=("APC", *asphalt), becomes=None)
        return (everywhere, *(one for one in rest if "PCC" not in one.surfaces))
    # An overlay turns concrete into APC, but asphalt stays what it is: that takes two actions.
    resurfacing = replace(overlay, name="asphalt_resurfacing", surfaces=asphalt, becomes=None)
    overlay = replace(overlay, surfaces=overlay.surfaces + concrete)
    return (overlay, *([resurfacing] if asphalt else []), *rest)
