"""The map in each year of a plan. Facilities added since the plan was made are left blank."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keelplan.network.actions import DO_NOTHING
from keelplan.network.records import Facility
from keelplan.network.states import pci_band
from keelplan.service.plans.timeline import CERTAIN, Timeline
from keelplan_frontend.airfield.layers import Frame, Layer, frame_of
from keelplan_frontend.design import palette
from keelplan_frontend.design.formats import words
from keelplan_frontend.design.palette import RISK_BANDS, Swatch, risk_band_index

_NOT_PLANNED = Swatch("Not in the plan", "#ffffff")

Rows = NDArray[np.intp]
"""`[facility]`: its row in an array of the plan's, or -1."""


def plan_layers(facilities: Sequence[Facility], plan: Timeline) -> list[Layer]:
    rows = _rows((one.facility_id for one in facilities), plan.facility_ids.tolist())
    branch_rows = _rows((one.branch for one in facilities), plan.branches.tolist())
    layers = [
        Layer("state", "State", _states(plan, rows)),
        Layer("action", "Planned work", _actions(plan, rows)),
        Layer("risk", "Risk", _risks(plan, rows)),
    ]
    if (plan.max_share < 1).any():
        layers.append(Layer("branch-risk", "Branch risk", _branch_risks(plan, branch_rows)))
    return layers


def _states(plan: Timeline, rows: Rows) -> dict[str, Frame]:
    caption = "State at the end of {}, in a typical future under the plan"
    legend = palette.state_swatches(tuple(plan.min_pci.tolist()))
    return _by_year(plan, caption, legend, plan.typical_states - 1, rows)


def _actions(plan: Timeline, rows: Rows) -> dict[str, Frame]:
    colours = palette.category_colours(plan.actions.tolist())
    places = _rows(plan.actions.tolist(), colours)
    legend = [Swatch("No work" if n == DO_NOTHING else words(n), colours[n]) for n in colours]
    caption = "Work in {}, in a typical future under the plan"
    frames = _by_year(plan, caption, legend, places[plan.typical_actions], rows)
    year, first = plan.years[0], np.where(rows < 0, -1, places[plan.first_actions[rows]])
    return frames | {str(year): frame_of(f"Work planned for {year}", legend, first, _NOT_PLANNED)}


def _risks(plan: Timeline, rows: Rows) -> dict[str, Frame]:
    """The chance of being in a state that some standard holds under half, or a worse one."""
    limited = 1 + np.flatnonzero((plan.max_share[:, 1:] < 0.5).any(axis=0))
    first = int(min(limited, default=len(plan.min_pci)))
    floor, _ = pci_band(first, plan.min_pci.tolist())
    caption = f"Chance that a facility is below PCI {floor} at the end of {{}}, under the plan"
    chances = plan.state_chance[:, :, first:].sum(axis=2) / CERTAIN
    return _by_year(plan, caption, RISK_BANDS, _risk_bands(chances), rows)


def _branch_risks(plan: Timeline, rows: Rows) -> dict[str, Frame]:
    caption = "Chance that a branch is below standard at the end of {}, under the plan"
    return _by_year(plan, caption, RISK_BANDS, _risk_bands(plan.breach_chance), rows)


def _rows(wanted: Iterable[str], names: Iterable[str]) -> Rows:
    rows = {name: row for row, name in enumerate(names)}
    return np.array([rows.get(name, -1) for name in wanted], np.intp)


def _risk_bands(chances: NDArray[Any]) -> NDArray[Any]:
    distinct = np.unique(chances)
    bands = np.array([risk_band_index(chance) for chance in distinct.tolist()], np.intp)
    return bands[distinct.searchsorted(chances)]


def _by_year(
    plan: Timeline, caption: str, legend: Sequence[Swatch], places: NDArray[Any], rows: Rows
) -> dict[str, Frame]:
    """`places` is `[row, year]`, in the legend. There are no frames where no run has given it."""
    if not places.size or (rows < 0).all():
        return {}
    by_year = np.where(rows < 0, -1, places[rows].T.astype(np.intp))
    return {
        str(year): frame_of(caption.format(year), legend, own, _NOT_PLANNED)
        for year, own in zip(plan.years, by_year, strict=True)
    }
