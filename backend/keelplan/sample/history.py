"""A history drawn from Table 4 that leaves a facility in its given state and age."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from keelplan.deterioration.published import TABLE_4
from keelplan.network.dates import PartialDate
from keelplan.network.records import Facility, Inspection, Work
from keelplan.network.states import PAPER_MIN_PCI, pci_band

_SURVEYED_YEARS = 32
_SURVEY_EVERY = 2
_SURVEY_LEAD = 0.22
"""Years from the autumn survey to the next 1 January."""
_LONGEST_LIFE = 45
_WORST_STATE_YEARS = 20.0
_RATING_NOISE = 1.5
_MAJOR = {"APC": "asphalt_overlay", "PCC": "pcc_slab_replacement"}
_MINOR = {"APC": ("apc_patching", "apc_crack_sealing"), "PCC": ("pcc_patching",)}
_MINOR_CHANCE = 0.2


@dataclass(frozen=True, slots=True)
class _Life:
    """One life of the pavement, from new. Times within it count from `begun`."""

    entered: tuple[float, ...]
    """When each state was entered, and when the PCI would have reached 0."""
    minor_work: tuple[tuple[int, str], ...]
    begun: float = 0.0
    ended: float = 0.0


def simulate_history(
    facility: Facility, start_year: int, rng: np.random.Generator
) -> tuple[Facility, list[Inspection], list[Work]]:
    """The facility with its construction date in place of its state, and its records."""
    lives = [_present_life(facility, start_year, rng)]
    while lives[0].begun > start_year - _SURVEYED_YEARS:
        lives.insert(0, _earlier_life(facility, lives[0].begun, rng))
    surveys = [start_year - _SURVEY_LEAD - ago for ago in range(0, _SURVEYED_YEARS, _SURVEY_EVERY)]
    inspections = [
        Inspection(facility.facility_id, _day(when), _rating(life, when, rng))
        for life in lives
        for when in reversed(surveys)
        if life.begun <= when < life.ended
    ]
    work = [Work(facility.facility_id, _day(t), name) for t, name in _work(lives, facility.surface)]
    built = replace(facility, constructed=_day(lives[0].begun), state=None, age_in_state=None)
    return built, inspections, work


def _present_life(facility: Facility, start_year: int, rng: np.random.Generator) -> _Life:
    state, age = facility.state or 1, facility.age_in_state or 0
    since_summer = rng.uniform(0.3, 0.55)
    while True:
        life = _draw_life(facility, rng)
        entry, leaving = life.entered[state - 1 : state + 1]
        length = math.ceil(entry + age - since_summer) + since_summer
        if entry + _SURVEY_LEAD < length < min(leaving, _LONGEST_LIFE):
            return replace(life, begun=start_year - length, ended=start_year)


def _earlier_life(facility: Facility, ended: float, rng: np.random.Generator) -> _Life:
    """Renewed some years after it left the best state."""
    life = _draw_life(facility, rng)
    length = math.ceil(min(life.entered[1] + rng.uniform(2, 14), _LONGEST_LIFE))
    return replace(life, begun=ended - length, ended=ended)


def _draw_life(facility: Facility, rng: np.random.Generator) -> _Life:
    minor = _MINOR[facility.surface]
    picks = (rng.random(_LONGEST_LIFE) / _MINOR_CHANCE).astype(int)
    work = {year: minor[pick] for year, pick in enumerate(picks) if year and pick < len(minor)}
    entered = [0.0]
    for state in range(1, TABLE_4.state_count):
        entered.append(_leaving(facility, state, entered[-1], work, rng.exponential()))
    return _Life((*entered, entered[-1] + _WORST_STATE_YEARS), tuple(work.items()))


def _leaving(
    facility: Facility, state: int, entry: float, work: dict[int, str], hazard_left: float
) -> float:
    """When the state's cumulative hazard, slowed in each year of minor work, is used up."""
    covariates = facility.covariates
    year = int(entry)
    while True:
        weibull = TABLE_4.weibull(state, covariates, work.get(year))
        before = (max(year - entry, 0) / weibull.scale) ** weibull.shape
        hazard = ((year + 1 - entry) / weibull.scale) ** weibull.shape - before
        if hazard >= hazard_left:
            return entry + weibull.scale * math.pow(before + hazard_left, 1 / weibull.shape)
        hazard_left -= hazard
        year += 1


def _rating(life: _Life, when: float, rng: np.random.Generator) -> float:
    """PCI falls evenly through each state's band; a rating errs a little, within the band."""
    age = when - life.begun
    state = sum(entry <= age for entry in life.entered[:-1])
    lowest, highest = pci_band(state, PAPER_MIN_PCI)
    pci = np.interp(age, life.entered[state - 1 : state + 1], (highest, lowest))
    return float(np.clip(round(pci + rng.normal(0, _RATING_NOISE)), lowest, highest))


def _work(lives: list[_Life], surface: str) -> Iterator[tuple[float, str]]:
    for life in lives:
        if life is not lives[0]:
            yield life.begun, _MAJOR[surface]
        for year, action in life.minor_work:
            if life.begun + year < life.ended - _SURVEY_LEAD:
                yield life.begun + year, action


def _day(decimal_year: float) -> PartialDate:
    year, part = divmod(decimal_year, 1)
    return PartialDate.of(date(int(year), 1, 1) + timedelta(days=int(part * 365)))
