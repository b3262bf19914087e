"""Each branch's short list of work for the year, with every item's cost, value and risk."""

from typing import NamedTuple

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.compiled import compiled, inlined, lean
from keelplan.planning.look_ahead.kernels.features import (
    Scratch,
    describe,
    feature_count,
    scratch_for,
)
from keelplan.planning.look_ahead.kernels.inputs import MOST_PACKAGES, Layout, Year
from keelplan.planning.look_ahead.kernels.packages import fill_packages
from keelplan.planning.look_ahead.kernels.upgrades import (
    Queue,
    fill_queue,
    move,
    open_steps,
    queue_for,
)

_CLOSE = 0.002
"""Scores within this share of a branch's scale are about equally worth looking between."""
_HOPELESS = 0.3


class Candidates(NamedTuple):
    """A branch's items fill its slots from the first, which is always committed work alone."""

    length: Ints
    """`[run, branch]`."""
    spend: Floats
    """`[run, slot]`."""
    value: Floats
    """`[run, slot]`: the spend, and all that is expected in later years."""
    load: Floats
    """`[run, slot, standard]`: what the standards limit, at the end of the year."""
    action: Ints
    """`[run, item, place]`."""


class Appraisal(NamedTuple):
    """How one year's items are ordered and valued."""

    strain: Floats
    """`[place, state]`."""
    coefficients: Floats
    """`[branch, feature]`, in money."""
    limited: Ints
    """`[standard]`: the feature that each standard limits."""
    price: Floats
    """`[branch, standard]`. With the next two, a guess at how the items will be picked."""
    free_load: Floats
    premium: float


class _Job(NamedTuple):
    """All that filling the candidates reads, writes, and works in."""

    layout: Layout
    year: Year
    appraisal: Appraisal
    candidates: Candidates
    scratch: Scratch
    queue: Queue
    features: Floats
    packages: Ints
    package_cost: Floats
    action: Ints
    """`[place]`: the work being weighed."""
    stop: Ints
    """`[item]`: how many steps along the queue each item listed from it lies, in order."""
    stop_score: Floats


def candidates_for(layout: Layout, year: Year, appraisal: Appraisal, row: Ints) -> Candidates:
    """`row` is `[run, place]`."""
    runs, slots, items = len(row), layout.first_slot[-1], np.diff(layout.first_slot).max()
    groups = max(int(year.group.max()) + 1, 1)
    candidates = Candidates(
        length=np.zeros((runs, len(layout.scale)), dtype=np.int64),
        spend=np.zeros((runs, slots)),
        value=np.zeros((runs, slots)),
        load=np.zeros((runs, slots, len(appraisal.limited))),
        action=np.zeros((runs, items, row.shape[1]), dtype=np.int8),
    )
    job = _Job(
        layout,
        year,
        appraisal,
        candidates,
        scratch_for(layout, year),
        queue_for(layout),
        features=np.empty(feature_count(layout, year)),
        packages=np.zeros((MOST_PACKAGES, groups), dtype=np.int64),
        package_cost=np.empty((groups, len(layout.closes))),
        action=np.empty(row.shape[1], dtype=np.int64),
        stop=np.empty(items + 1, dtype=np.int64),
        stop_score=np.empty(items + 1),
    )
    _fill(job, row, year.allowed.argmax(axis=1)[row])
    return candidates


@compiled
def _fill(job: _Job, row: Ints, least: Ints) -> None:
    for run in range(len(row)):
        for branch in range(len(job.layout.scale)):
            _fill_branch(job, run, branch, row[run], least[run])


@lean
def _fill_branch(job: _Job, run: int, branch: int, row: Ints, least: Ints) -> None:
    """A chain is a base of work and a queue of steps from it.

    Under whole-branch work each package of renewals is a base, and the steps are minor work. Where
    closures cost, a chain that closes nothing comes before the full one.
    """
    layout, year = job.layout, job.year
    chains, steps, best = 2 if year.closure_cost else 1, 0, np.inf
    if layout.whole_branch:
        chains = fill_packages(layout, year, branch, row, job.package_cost, job.packages)
    slots = layout.first_slot[branch + 1] - layout.first_slot[branch]
    for chain in range(chains):
        if chain == 0 or not layout.whole_branch:
            barred = layout.grouped if layout.whole_branch or chain == chains - 1 else layout.closes
            strain = job.appraisal.strain
            steps = fill_queue(layout, year, strain, branch, row, least, barred, job.queue)
        for place in range(layout.first_place[branch], layout.first_place[branch + 1]):
            group = year.group[row[place]]
            together = job.packages[chain, group] if group >= 0 else 0
            job.action[place] = together if together else least[place]
        live = open_steps(layout, job.queue, steps, job.action)
        items = (slots - job.candidates.length[run, branch]) // (chains - chain)
        best = _list_stops(job, run, branch, row, live, items, best)


@inlined
def _list_stops(
    job: _Job, run: int, branch: int, row: Ints, steps: int, items: int, best: float
) -> float:
    """List a chain's two ends, then halve the most promising stretch; return the best score yet."""
    stop, score, premium = job.stop, job.stop_score, job.appraisal.premium
    scale = job.layout.scale[branch] * (1.0 + premium)
    close = scale * _CLOSE * (1.0 + 10.0 * min(premium, 1.0))
    taken = 0
    for listed in range(min(items, steps + 1)):
        at, wanted, most = listed, steps * listed, 0.0
        if listed > 1:
            for end in range(1, listed):
                length, behind = stop[end] - stop[end - 1], min(score[end], score[end - 1]) - best
                if length > 1 and behind < scale * _HOPELESS and length > most * (behind + close):
                    at, wanted, most = end, stop[end] - length // 2, length / (behind + close)
            if most == 0.0:
                break
        move(job.queue, job.action, taken, wanted)
        taken = wanted
        for later in range(listed, at, -1):
            stop[later], score[later] = stop[later - 1], score[later - 1]
        stop[at], score[at] = wanted, _list(job, run, branch, row)
        best = min(best, score[at])
    return best


@inlined
def _list(job: _Job, run: int, branch: int, row: Ints) -> float:
    """Put the work being weighed among the candidates, and return the guess at its score."""
    layout, year, appraisal, candidates, features = (
        job.layout,
        job.year,
        job.appraisal,
        job.candidates,
        job.features,
    )
    describe(layout, year, branch, row, job.action, job.scratch, features)
    item = candidates.length[run, branch]
    slot, listed = layout.first_slot[branch] + item, candidates.action[run, item]
    per_m2, closes = 0.0, False
    for signed in range(layout.first_place[branch], layout.first_place[branch + 1]):
        place = np.uint64(signed)  # unsigned numbers index faster
        listed[place] = taken = np.uint64(job.action[place])
        per_m2 += layout.weight[place] * year.cost_per_m2[np.uint64(row[place]), taken]
        closes |= layout.closes[taken]
    value = spend = per_m2 * layout.area_m2[branch] + closes * year.closure_cost
    for feature in range(len(features)):
        value += appraisal.coefficients[branch, feature] * features[feature]
    candidates.length[run, branch], candidates.spend[run, slot], candidates.value[run, slot] = (
        item + 1,
        spend,
        value,
    )
    for standard in range(len(appraisal.limited)):
        load = candidates.load[run, slot, standard] = features[appraisal.limited[standard]]
        priced = max(load - appraisal.free_load[branch, standard], 0.0)
        value += appraisal.price[branch, standard] * priced
    return float(value + appraisal.premium * spend)


@compiled
def actions_of(layout: Layout, candidates: Candidates, item: Ints) -> Ints:
    """`[run, place]`, for the chosen `item[run, branch]`."""
    action = np.empty((len(item), len(layout.weight)), np.int64)
    for run in range(len(item)):
        for branch in range(item.shape[1]):
            for place in range(layout.first_place[branch], layout.first_place[branch + 1]):
                action[run, place] = candidates.action[run, item[run, branch], place]
    return action
