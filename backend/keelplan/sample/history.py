"""A history drawn from Table 4 that leaves a facility in its given state and age."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from keelplan.deterioration.published import TABLE_4
from keelplan.network.records import Facility, Inspection, Work
from keelplan.network.states import PAPER_MIN_PCI
from keelplan.sample.life import SURVEY_LEAD, Life, day_of, entry_times

_SURVEYED_YEARS = 32
_SURVEY_EVERY = 2
_LONGEST_LIFE = 45
_MAJOR = {"APC": "asphalt_overlay", "PCC": "pcc_slab_replacement"}
_MINOR = {"APC": ("apc_patching", "apc_crack_sealing"), "PCC": ("pcc_patching",)}
_MINOR_CHANCE = 0.2


def simulate_history(
    facility: Facility, start_year: int, rng: np.random.Generator
) -> tuple[Facility, list[Inspection], list[Work]]:
    """The facility with its construction date in place of its state, and its records."""
    lives = [_present_life(facility, start_year, rng)]
    while lives[0].begun > start_year - _SURVEYED_YEARS:
        lives.insert(0, _earlier_life(facility, lives[0].begun, rng))
    surveys = [start_year - SURVEY_LEAD - ago for ago in range(0, _SURVEYED_YEARS, _SURVEY_EVERY)]
    inspections = [
        Inspection(facility.facility_id, day_of(when), life.rating(when, PAPER_MIN_PCI, rng))
        for life in lives
        for when in reversed(surveys)
        if life.begun <= when < life.ended
    ]
    work = [
        Work(facility.facility_id, day_of(t), name) for t, name in _work(lives, facility.surface)
    ]
    built = replace(facility, constructed=day_of(lives[0].begun), state=None, age_in_state=None)
    return built, inspections, work


def _present_life(facility: Facility, start_year: int, rng: np.random.Generator) -> Life:
    state, age = facility.state or 1, facility.age_in_state or 0
    since_summer = rng.uniform(0.3, 0.55)
    while True:
        life = _draw_life(facility, rng)
        entry, leaving = life.entered[state - 1 : state + 1]
        length = math.ceil(entry + age - since_summer) + since_summer
        if entry + SURVEY_LEAD < length < min(leaving, _LONGEST_LIFE):
            return replace(life, begun=start_year - length, ended=start_year)


def _earlier_life(facility: Facility, ended: float, rng: np.random.Generator) -> Life:
    """Renewed some years after it left the best state."""
    life = _draw_life(facility, rng)
    length = math.ceil(min(life.entered[1] + rng.uniform(2, 14), _LONGEST_LIFE))
    return replace(life, begun=ended - length, ended=ended)


def _draw_life(facility: Facility, rng: np.random.Generator) -> Life:
    minor = _MINOR[facility.surface]
    picks = (rng.random(_LONGEST_LIFE) / _MINOR_CHANCE).astype(int)
    work = {year: minor[pick] for year, pick in enumerate(picks) if year and pick < len(minor)}
    covariates = facility.covariates
    entered = entry_times(
        lambda state, year: TABLE_4.weibull(state, covariates, work.get(year)),
        [rng.exponential() for _ in PAPER_MIN_PCI],
    )
    return Life(entered, tuple(work.items()))


def _work(lives: list[Life], surface: str) -> Iterator[tuple[float, str]]:
    for life in lives:
        if life is not lives[0]:
            yield life.begun, _MAJOR[surface]
        for year, action in life.minor_work:
            if life.begun + year < life.ended - SURVEY_LEAD:
                yield life.begun + year, action
