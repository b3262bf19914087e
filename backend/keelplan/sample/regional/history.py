"""A section's surveys and work. Those of one paving job wear alike, and are sealed together."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.lives import ORIGINAL_SURFACE
from keelplan.deterioration.model import Weibull
from keelplan.network.actions import Action
from keelplan.network.records import YEARS_BETWEEN_SURVEYS, Facility, Inspection, Work
from keelplan.planning.scenario import Scenario
from keelplan.sample.life import SURVEY_LEAD, Life, day_of, entry_times
from keelplan.sample.regional.distresses import distresses_found
from keelplan.sample.regional.layout import Job

_SCALES = {
    "AC": (6.5, 8.0, 8.0, 7.0),
    "AAC": (5.5, 7.0, 7.5, 6.5),
    "APC": (4.5, 6.0, 7.0, 6.0),
    "PCC": (14.0, 16.0, 15.0, 12.0),
}
"""Invented: the Weibull scale in years of each state but the worst."""
_SHAPE = 2.5
_SHARED = 0.75
"""The part of the variance in a section's luck that is its job's."""
_SURVEYS = 6
_SUMMER = 0.55
_OVERLAYS = {"AAC": "mill_and_overlay", "APC": "composite_mill_and_overlay"}
_ASPHALT_CARE = {4: "crack_seal", 8: "surface_treatment", 14: "crack_seal", 19: "crack_seal"}
_CONCRETE_CARE = {12: "joint_seal", 24: "joint_seal", 36: "joint_seal"}
_CARE_CHANCE = 0.6


@dataclass(frozen=True, slots=True)
class JobLife:
    """What the sections of a job have in common, from its paving to the next."""

    surface: str
    begun: float
    ended: float
    luck: Floats
    """`[state - 1]`, standard normal."""
    care: Mapping[int, Action]
    """By age: the minor work that the airport paid for, on the sections that it suited."""


def job_lives(job: Job, scenario: Scenario, rng: np.random.Generator) -> list[JobLife]:
    actions = {action.name: action for action in scenario.actions}
    paved = [scenario.start_year - ago + _SUMMER for ago in (job.built, job.overlaid) if ago]
    surfaces = ["AC" if job.surface == "AAC" else job.surface, job.surface]
    usual = _CONCRETE_CARE if job.surface == "PCC" else _ASPHALT_CARE
    return [
        JobLife(
            surface,
            begun,
            ended,
            rng.normal(size=len(scenario.min_pci)),
            {
                age: actions[name]
                for age, name in usual.items()
                if rng.random() < _CARE_CHANCE and begun + age < ended - SURVEY_LEAD
            },
        )
        for surface, begun, ended in zip(
            surfaces, paved, [*paved[1:], scenario.start_year], strict=False
        )
    ]


def section_history(
    facility: Facility, shared: Sequence[JobLife], scenario: Scenario, rng: np.random.Generator
) -> tuple[Facility, list[Inspection], list[Work]]:
    """The section with its date of construction, and its records."""
    lives, last = [_own_life(one, rng) for one in shared], scenario.start_year - SURVEY_LEAD
    surveys = [last - YEARS_BETWEEN_SURVEYS * ago for ago in reversed(range(_SURVEYS))]
    rated = [
        (day_of(when), life.rating(when, scenario.min_pci, rng))
        for life in lives
        for when in surveys
        if life.begun <= when < life.ended
    ]
    inspections = [Inspection(facility.facility_id, day, pci) for day, pci in rated]
    found = tuple(distresses_found(facility, rated[-1][1], rng))
    inspections[-1] = replace(inspections[-1], distresses=found)
    work = [Work(facility.facility_id, day_of(t), name) for t, name in _work(facility, lives)]
    attributes = {**facility.attributes, ORIGINAL_SURFACE: shared[0].surface}
    built = replace(facility, constructed=day_of(lives[0].begun), attributes=attributes)
    return built, inspections, work


def _own_life(job: JobLife, rng: np.random.Generator) -> Life:
    luck = math.sqrt(_SHARED) * job.luck + math.sqrt(1 - _SHARED) * rng.normal(size=len(job.luck))
    hazards = [-math.log(math.erfc(z / math.sqrt(2)) / 2) for z in luck]
    slowed: dict[int, float] = {}

    def wear(state: int, year: int) -> Weibull:
        return Weibull(math.log(_SCALES[job.surface][state - 1] * slowed.get(year, 1.0)), _SHAPE)

    life = Life(entry_times(wear, hazards), (), job.begun, job.ended)
    for age, action in job.care.items():
        if action.suits_state(life.state_at(age)):
            slowed |= dict.fromkeys(range(age, age + action.lasts_years), action.life_factor or 1.0)
            done = (*life.minor_work, (age, action.name))
            life = replace(life, entered=entry_times(wear, hazards), minor_work=done)
    return life


def _work(facility: Facility, lives: Sequence[Life]) -> Iterator[tuple[float, str]]:
    for life in lives:
        if life is not lives[0]:
            yield life.begun, _OVERLAYS[facility.surface]
        yield from ((life.begun + age, name) for age, name in life.minor_work)
