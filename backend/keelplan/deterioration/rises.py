"""Ratings that rise: noise when the rise is small, probable work when it is a jump."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from keelplan.deterioration.lives import Life, Rating
from keelplan.network.actions import DO_NOTHING
from keelplan.network.records import Work

UNSPECIFIED_WORK = "unspecified_work"
"""The action to record for a jump that was real work, when no one knows what was done."""

LARGEST_NOISE = 15.0
"""A rise of more PCI points than this is a jump."""
LIKE_NEW = 90.0
LONGEST_GAP_YEARS = 6.0
_BRIEF_YEARS = 4.5


@dataclass(frozen=True, slots=True)
class UnrecordedWork:
    """A jump in PCI between two inspections, with no work on file to explain it.

    To confirm it, record the work, or `unspecified_work` on `likely_date`. To dismiss it, record
    `do_nothing` on that date.
    """

    facility_id: str
    date_before: str
    date_after: str
    pci_before: float
    pci_after: float
    likely_date: str
    treated_as: Literal["major_work", "fresh_start"]
    """Major work halfway between the two, or a fresh start at the later one, of unknown age."""


def split_at_jumps(life: Life, work: Sequence[Work]) -> tuple[list[Life], list[UnrecordedWork]]:
    """The interval method's rule. `work` is everything on file for the facility."""
    cuts, unrecorded = [], []
    for index, (before, after) in enumerate(pairwise(life.ratings), 1):
        if after.pci - before.pci <= LARGEST_NOISE or _is_taken_back(life.ratings, index):
            continue
        between = {
            done.action
            for done in work
            if done.date.end > before.date.start and done.date.start < after.date.end
        }
        if between == {DO_NOTHING}:
            continue
        renewed = _looks_renewed(before, after) and not between & {a for _, a in life.minor_work}
        cuts.append((index, (before.time + after.time) / 2 if renewed else None))
        if not between:
            unrecorded.append(_listed(life.facility_id, before, after, renewed))
    return list(_pieces(life, cuts)), unrecorded


def split_at_better_states(life: Life) -> list[Life]:
    """The midpoint method's rule: any rise in state ends the life, and the next has no origin."""
    steps = enumerate(pairwise(life.ratings), 1)
    return list(_pieces(life, [(i, None) for i, (old, new) in steps if new.state < old.state]))


def _is_taken_back(ratings: Sequence[Rating], index: int) -> bool:
    """Whether the next rating is soon as low as the one before, which makes this one a slip."""
    if index + 1 == len(ratings):
        return False
    before, jumped, following = ratings[index - 1 : index + 2]
    return following.pci <= before.pci and following.time - jumped.time <= _BRIEF_YEARS


def _looks_renewed(before: Rating, after: Rating) -> bool:
    return (
        after.pci >= LIKE_NEW
        and after.state < before.state
        and after.time - before.time <= LONGEST_GAP_YEARS
    )


def _listed(facility_id: str, before: Rating, after: Rating, renewed: bool) -> UnrecordedWork:
    first, last = before.date.last_day, after.date.first_day
    return UnrecordedWork(
        facility_id,
        str(before.date),
        str(after.date),
        before.pci,
        after.pci,
        (first + (last - first) / 2).isoformat(),
        "major_work" if renewed else "fresh_start",
    )


def _pieces(life: Life, cuts: Sequence[tuple[int, float | None]]) -> Iterator[Life]:
    if not cuts:
        yield life
        return
    yield replace(life, ratings=life.ratings[: cuts[0][0]])
    ends = [*(index for index, _ in cuts[1:]), len(life.ratings)]
    for (start, origin), end in zip(cuts, ends, strict=True):
        ended = origin if origin and life.treatments else -math.inf
        yield replace(
            life,
            origin=origin,
            first_state=1,
            minor_work=tuple(done for done in life.minor_work if done[0] >= ended),
            ratings=life.ratings[start:end],
            first=False,
            origin_presumed=origin is not None,
            order_assumed=False,
        )
