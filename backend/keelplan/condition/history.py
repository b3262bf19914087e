"""Ratings and renewals in the order in which fits and plans read them, as columns."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from keelplan.condition.columns import Dated
from keelplan.deterioration.lives import recorded_lives, records_by_facility
from keelplan.network.actions import Action
from keelplan.network.dates import PartialDate
from keelplan.network.records import YEARS_BETWEEN_SURVEYS, Facility, Inspection, Network, Work
from keelplan.network.states import MAX_STATES, pci_band

_RENEWALS = {
    str(state): Action(str(state), "major", (), 0.0, restores_to=state)
    for state in range(1, MAX_STATES + 1)
}


def with_construction(facilities: Sequence[Facility], major_work: Dated) -> Dated:
    built = {place: one.constructed for place, one in enumerate(facilities) if one.constructed}
    return major_work + Dated.of([*built], [*map(cache(str), built.values())])


def history_of(
    facilities: Sequence[Facility],
    inspections: Dated,
    renewals: Dated,
    min_pci: Sequence[int],
    year: int,
) -> Dated:
    """By facility, then in order of time. A renewal has no PCI.

    One that no survey precedes is left out, unless it is the last record and so close to `year`
    that no survey is yet due: long ago, it says little of today.
    """
    both = inspections.rated + renewals
    both = both.where(np.argsort(both.order, kind="stable"))
    dates = [*map(PartialDate.parse, both.days)]
    start, end = (
        np.array([getattr(d, part) for d in dates])[both.day] for part in ("start", "end")
    )
    overlapping = (np.diff(both.place) == 0) & (start[1:] < end[:-1] - 1e-9)
    if (doubtful := np.isin(both.place, both.place[1:][overlapping])).any():
        both = both.where(~doubtful) + _as_lives(facilities, both.where(doubtful), dates, min_pci)
        both = both.where(np.argsort(both.place, kind="stable"))
    surveys = np.cumsum(~np.isnan(both.pci))
    surveyed = surveys > np.append(0, surveys)[both.place.searchsorted(both.place)]
    recent = both.years >= year - YEARS_BETWEEN_SURVEYS
    return both.where(surveyed | (recent & both.is_last))


def as_ratings(history: Dated, min_pci: Sequence[int]) -> Dated:
    """A renewal counts as a rating of 100, as in PAVER, or the top of the state that it leaves."""
    tops = np.array([pci_band(state, min_pci)[1] for state in range(1, len(min_pci) + 2)])
    renewed = tops[history.restores_to - 1]
    return replace(history, pci=np.where(np.isnan(history.pci), renewed, history.pci))


def _as_lives(
    facilities: Sequence[Facility],
    records: Dated,
    dates: Sequence[PartialDate],
    min_pci: Sequence[int],
) -> Dated:
    """Where dates overlap, they do not give the order. The reading of lives settles it."""
    places = np.unique(records.place).tolist()
    columns = (records.place, records.day, records.pci, records.restores_to)
    rows = [
        (facilities[place].facility_id, dates[day], pci, state)
        for place, day, pci, state in zip(*(column.tolist() for column in columns), strict=True)
    ]
    # Construction is among the records, but the reading of lives takes it from the facility.
    built = {(facilities[place].facility_id, facilities[place].constructed, 1) for place in places}
    network = Network(
        tuple(facilities[place] for place in places),
        tuple(Inspection(name, on, pci) for name, on, pci, _ in rows if not math.isnan(pci)),
        tuple(
            Work(name, on, str(state))
            for name, on, pci, state in rows
            if math.isnan(pci) and (name, on, state) not in built
        ),
    )
    ordered: list[tuple[int, PartialDate, float, int]] = []
    for place, own in zip(places, records_by_facility(network, min_pci), strict=True):
        for life in recorded_lives(own, _RENEWALS):
            ordered += [(place, life.began, np.nan, life.first_state)] if life.began else []
            ordered += [(place, rating.date, rating.pci, 1) for rating in life.ratings]
    owners, days, pci, states = zip(*ordered, strict=True)
    return Dated.of(owners, [*map(cache(str), days)], np.array(pci), states)
