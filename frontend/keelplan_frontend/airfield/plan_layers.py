"""The map in each year of a plan. Facilities added since the plan was made are left blank."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from keelplan.network.actions import DO_NOTHING
from keelplan.network.records import Facility
from keelplan.network.states import pci_band
from keelplan.planning.result import Plan
from keelplan_frontend.airfield.layers import Frame, Layer, frame_of
from keelplan_frontend.design import palette
from keelplan_frontend.design.formats import words
from keelplan_frontend.design.palette import RISK_BANDS, Swatch, risk_band_index

_NOT_PLANNED = Swatch("Not in the plan", "#ffffff")
Item = TypeVar("Item")


class Track(NamedTuple):
    """One facility's future, by year."""

    state_chance: Sequence[Sequence[float]]
    typical_actions: Sequence[str]
    typical_states: Sequence[int]


def plan_layers(
    facilities: Sequence[Facility], plan: Plan, tracks: Mapping[str, Track]
) -> list[Layer]:
    found = [tracks.get(facility.facility_id) for facility in facilities]
    return [
        Layer("state", "State", _states(plan, found)),
        Layer("action", "Planned work", _actions(plan, facilities, found)),
        Layer("risk", "Risk", _risks(plan, found)),
        Layer("branch-risk", "Branch risk", _branch_risks(plan, facilities)),
    ]


def _states(plan: Plan, tracks: Sequence[Track | None]) -> dict[str, Frame]:
    caption = "State at the end of {}, in a typical future under the plan"
    series = [track.typical_states if track else None for track in tracks]
    legend = palette.state_swatches(plan.min_pci)
    return _by_year(plan, caption, legend, series, lambda state: state - 1)


def _actions(
    plan: Plan, facilities: Sequence[Facility], tracks: Sequence[Track | None]
) -> dict[str, Frame]:
    colours = palette.category_colours(action.name for action in plan.actions)
    places = {name: place for place, name in enumerate(colours)}
    legend = [Swatch("No work" if n == DO_NOTHING else words(n), colours[n]) for n in colours]
    year = plan.years[0]
    decided = {work.facility_id: places[work.action] for work in plan.first_year}
    first = (decided.get(facility.facility_id) for facility in facilities)
    caption = "Work in {}, in a typical future under the plan"
    series = [track.typical_actions if track else None for track in tracks]
    frames = _by_year(plan, caption, legend, series, places.__getitem__)
    return frames | {str(year): frame_of(f"Work planned for {year}", legend, first, _NOT_PLANNED)}


def _risks(plan: Plan, tracks: Sequence[Track | None]) -> dict[str, Frame]:
    """The chance of being in a state that some standard holds under half, or a worse one."""
    standards = {branch.max_share for branch in plan.branches}
    limited = (state for one in standards for state, most in enumerate(one) if state and most < 0.5)
    first = min(limited, default=len(plan.min_pci))
    floor, _ = pci_band(first, plan.min_pci)
    caption = f"Chance that a facility is below PCI {floor} at the end of {{}}, under the plan"
    series = [track.state_chance if track else None for track in tracks]
    return _by_year(plan, caption, RISK_BANDS, series, lambda by: risk_band_index(sum(by[first:])))


def _branch_risks(plan: Plan, facilities: Sequence[Facility]) -> dict[str, Frame]:
    chances = plan.simulation.breach_chance if plan.simulation else {}
    caption = "Chance that a branch is below standard at the end of {}, under the plan"
    series = [chances.get(facility.branch) for facility in facilities]
    return _by_year(plan, caption, RISK_BANDS, series, risk_band_index)


def _by_year(
    plan: Plan,
    caption: str,
    legend: Sequence[Swatch],
    series: Sequence[Sequence[Item] | None],
    place: Callable[[Item], int],
) -> dict[str, Frame]:
    """Nothing where no run has given the series."""
    frames = {}
    for at, year in enumerate(plan.years if any(series) else ()):
        places = [place(one[at]) if one else None for one in series]
        frames[str(year)] = frame_of(caption.format(year), legend, places, _NOT_PLANNED)
    return frames
