"""The area-weighted PCI over the years."""

from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats
from keelplan_frontend.condition.columns import Dated


@dataclass(frozen=True, slots=True)
class TrendPoint:
    year: int
    pci: float
    rated_share: float


def trend_of(ratings: Dated, areas_m2: Floats) -> list[TrendPoint]:
    """At the end of each year that has a rating, older ratings being carried on."""
    year = np.array([int(day[:4]) for day in ratings.days], np.intp)[ratings.day]
    years = np.flatnonzero(np.bincount(year))
    first, own_m2 = np.diff(ratings.place, prepend=-1) != 0, areas_m2[ratings.place]
    rise = ratings.pci - np.where(first, 0, np.roll(ratings.pci, 1))
    points, rated_m2 = (np.bincount(year, own_m2 * step)[years].cumsum() for step in (rise, first))
    columns = (years, points / rated_m2, rated_m2 / areas_m2.sum())
    return [*map(TrendPoint, *(column.tolist() for column in columns))]
