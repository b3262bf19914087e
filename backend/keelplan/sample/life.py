"""One life of a pavement, from new, and the ratings that a survey would give it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from keelplan.deterioration.model import Weibull
from keelplan.network.dates import PartialDate
from keelplan.network.states import pci_band

SURVEY_LEAD = 0.22
"""Years from the autumn survey to the next 1 January."""
_WORST_STATE_YEARS = 20.0
_RATING_NOISE = 1.5

Wear = Callable[[int, int], Weibull]
"""The duration of a state, as it is in one year of the life."""


@dataclass(frozen=True, slots=True)
class Life:
    """Times within it count from `begun`."""

    entered: tuple[float, ...]
    """When each state was entered, and when the PCI would have reached 0."""
    minor_work: tuple[tuple[int, str], ...]
    begun: float = 0.0
    ended: float = 0.0

    def state_at(self, age: float) -> int:
        return sum(entry <= age for entry in self.entered[:-1])

    def rating(self, when: float, min_pci: Sequence[int], rng: np.random.Generator) -> float:
        """PCI falls evenly through each state's band; a rating errs a little, within the band."""
        age = when - self.begun
        state = self.state_at(age)
        lowest, highest = pci_band(state, min_pci)
        pci = np.interp(age, self.entered[state - 1 : state + 1], (highest, lowest))
        return float(np.clip(round(pci + rng.normal(0, _RATING_NOISE)), lowest, highest))


def entry_times(wear: Wear, hazards: Sequence[float]) -> tuple[float, ...]:
    """`Life.entered`, where each state but the worst lasts until its cumulative hazard is used."""
    entered = [0.0]
    for state, hazard in enumerate(hazards, 1):
        entered.append(_leaving(wear, state, entered[-1], hazard))
    return (*entered, entered[-1] + _WORST_STATE_YEARS)


def _leaving(wear: Wear, state: int, entry: float, hazard_left: float) -> float:
    year = int(entry)
    while True:
        weibull = wear(state, year)
        before = (max(year - entry, 0) / weibull.scale) ** weibull.shape
        hazard = ((year + 1 - entry) / weibull.scale) ** weibull.shape - before
        if hazard >= hazard_left:
            return entry + weibull.scale * math.pow(before + hazard_left, 1 / weibull.shape)
        hazard_left -= hazard
        year += 1


def first_year(today: date) -> int:
    """Of a sample's plan, such that the survey of the autumn before has happened."""
    return today.year + (today.month > 10)


def day_of(decimal_year: float) -> PartialDate:
    year, part = divmod(decimal_year, 1)
    return PartialDate.of(date(int(year), 1, 1) + timedelta(days=int(part * 365)))
