"""Histories drawn from known durations, by code that shares nothing with the fit."""

from datetime import date, timedelta

import numpy as np

from keelplan.network.actions import Action
from keelplan.network.dates import PartialDate
from keelplan.network.records import Facility, Inspection, Network, Work

MIN_PCI = (76, 51)
OVERLAY = Action("overlay", "major", ("AC", "APC"), 25.0)
SEAL = Action("seal", "minor", ("AC", "APC"), 2.0)
ACTIONS = (OVERLAY, SEAL)
TRUTH = ((9.0, 2.0), (7.0, 1.6))


def day(time):
    return PartialDate.of(date(int(time), 1, 1) + timedelta(days=int(time % 1 * 365)))


def facility(name, *ratings, constructed=None, work=(), surface="AC", **fields):
    """A network of one facility, from (date, PCI) and (date, action) pairs."""
    built = constructed and PartialDate.parse(constructed)
    return Network(
        (Facility(name, fields.pop("branch", "R"), surface, 1000.0, constructed=built, **fields),),
        tuple(Inspection(name, PartialDate.parse(when), pci) for when, pci in ratings),
        tuple(Work(name, PartialDate.parse(when), action) for when, action in work),
    )


def joined(*networks):
    parts = ("facilities", "inspections", "work")
    return Network(*(tuple(r for n in networks for r in getattr(n, part)) for part in parts))


def simulate(
    count,
    seed,
    truth=TRUTH,
    *,
    min_pci=MIN_PCI,
    built=(1985, 2000),
    surveys=(2001, 2005, 2009, 2013, 2017),
    pci="linear",
    noise=0.0,
    too_high=0.0,
    origin_known=1.0,
    seal_effect=None,
    attributes=lambda rng: ({}, 0.0),
    surface="AC",
):
    """`attributes` gives a facility's own, and what they add to the log scale of state 1."""
    rng = np.random.default_rng(seed)
    tops = np.array([100.0, *(floor - 0.5 for floor in min_pci), 0.0])
    facilities, inspections, work = [], [], []
    for index in range(count):
        name, origin = f"{surface}{index:05}", rng.uniform(*built)
        own, shift = attributes(rng)
        sealed = []
        if seal_effect is not None:
            often = rng.choice([0, 0.3, 0.8])
            sealed = [y for y in range(int(origin) + 1, int(surveys[-1])) if rng.random() < often]
        times = [origin]
        for state, (scale, shape) in enumerate(truth):
            scale *= np.exp(shift * (state == 0))
            slowed = sealed if state == 0 else []
            times.append(_leaves(times[-1], scale, shape, slowed, seal_effect, rng))
        times.append(times[-1] + 25)
        known = day(origin) if rng.random() < origin_known else None
        facilities.append(
            Facility(name, f"B{index % 7}", surface, 1000.0, constructed=known, attributes=own)
        )
        work += [Work(name, day(year), "seal") for year in sealed]
        for time in np.array(surveys) + rng.uniform(0, 0.9):
            if time > origin:
                state = min(np.searchsorted(times, time) - 1, len(truth))
                state -= state > 0 and rng.random() < too_high
                value = {
                    "linear": np.interp(time, times, tops),
                    "flat": (tops[state] + tops[state + 1]) / 2,
                    "random": rng.uniform(tops[state + 1], tops[state]),
                }[pci] + noise * rng.normal()
                inspections.append(Inspection(name, day(time), float(np.clip(value, 0, 100))))
    return Network(tuple(facilities), tuple(inspections), tuple(work), simulated=True)


def _leaves(entry, scale, shape, sealed_years, effect, rng):
    left, now = rng.exponential(), entry
    while True:
        year = int(now)
        own_scale = scale * np.exp(effect) if year in sealed_years else scale
        before, after = (((time - entry) / own_scale) ** shape for time in (now, year + 1))
        if left <= after - before or not sealed_years or year > sealed_years[-1]:
            return entry + own_scale * (before + left) ** (1 / shape)
        left, now = left - (after - before), year + 1
