"""Lives: a facility's records, cut wherever construction or major work renewed it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from keelplan.deterioration.model import Covariates
from keelplan.network.actions import Action
from keelplan.network.dates import PartialDate
from keelplan.network.records import Facility, Network, Work
from keelplan.network.states import state_of

ORIGINAL_SURFACE = "original_surface"


@dataclass(frozen=True, slots=True)
class Rating:
    date: PartialDate
    time: float
    """In decimal years, like every time here."""
    pci: float
    state: int


@dataclass(frozen=True, slots=True)
class Life:
    facility_id: str
    covariates: Covariates
    """With the surface that the facility had then."""
    origin: float | None
    """When it was new, if that is known."""
    ratings: tuple[Rating, ...] = ()
    minor_work: tuple[tuple[float, str], ...] = ()
    """(time, action). Each acts for the year that follows it."""
    first: bool = False
    """It holds the facility's earliest rating, so it was already there when records began."""
    origin_presumed: bool = False
    """The origin was inferred from a jump in PCI."""
    surface_assumed: bool = False
    began: PartialDate | None = None
    """The date on record of the construction or the work that began it."""
    order_assumed: bool = False
    """A rating fell within the coarse date of the work that began it."""

    @property
    def surface(self) -> str:
        return str(self.covariates["surface"])


@dataclass(frozen=True, slots=True)
class FacilityRecords:
    facility: Facility
    ratings: tuple[Rating, ...]
    work: tuple[Work, ...]


def records_by_facility(network: Network, min_pci: Sequence[int]) -> list[FacilityRecords]:
    """In the order of the facilities, each in order of time. Ratings of one date are averaged."""
    scores: dict[str, dict[PartialDate, list[float]]] = defaultdict(lambda: defaultdict(list))
    for inspection in network.inspections:
        if inspection.pci is not None:
            scores[inspection.facility_id][inspection.date].append(inspection.pci)
    work: dict[str, list[Work]] = defaultdict(list)
    for done in sorted(network.work, key=lambda done: (done.date, done.action)):
        work[done.facility_id].append(done)
    middles = {date: date.middle for date in {i.date for i in network.inspections}}

    def ratings(facility_id: str) -> tuple[Rating, ...]:
        means = ((date, fmean(values)) for date, values in scores[facility_id].items())
        found = (Rating(date, middles[date], pci, state_of(pci, min_pci)) for date, pci in means)
        return tuple(sorted(found, key=lambda rating: (rating.time, rating.date)))

    return [
        FacilityRecords(facility, ratings(facility.facility_id), tuple(work[facility.facility_id]))
        for facility in network.facilities
    ]


def recorded_lives(records: FacilityRecords, actions: Mapping[str, Action]) -> list[Life]:
    """The facility's lives, oldest first. The last is the present one, even if it has no rating."""
    facility = records.facility
    renewals = _renewals(records, actions)
    minor = [
        (done.date.middle, done.action)
        for done in records.work
        if done.action in actions and not actions[done.action].renews
    ]
    dates = [date for date, _ in renewals]
    parts = list(_cut(records.ratings, dates))
    starts = [origin if origin is not None else -float("inf") for origin, _, _ in parts]
    works = [
        tuple(done for done in minor if start <= done[0] < end)
        for start, end in zip(starts, [*starts[1:], float("inf")], strict=True)
    ]
    surfaces = _surfaces(facility, [action for _, action in renewals], works, actions)
    covariates = facility.covariates
    return [
        Life(
            facility.facility_id,
            {**covariates, "surface": surface},
            origin,
            ratings,
            work,
            first=bool(ratings) and ratings[0] is records.ratings[0],
            surface_assumed=assumed,
            began=began,
            order_assumed=overlap,
        )
        for (origin, ratings, overlap), work, (surface, assumed), began in zip(
            parts, works, surfaces, [None, *dates], strict=True
        )
    ]


def _renewals(
    records: FacilityRecords, actions: Mapping[str, Action]
) -> list[tuple[PartialDate, Action | None]]:
    """Construction and major work. Those whose dates overlap are one, with the finer date."""
    found: list[tuple[PartialDate, Action | None]] = [
        (done.date, actions[done.action])
        for done in records.work
        if done.action in actions and actions[done.action].renews
    ]
    if records.facility.constructed:
        found.append((records.facility.constructed, None))
    merged: list[tuple[PartialDate, Action | None]] = []
    for date, action in sorted(found, key=lambda renewal: renewal[0]):
        if merged and merged[-1][0].overlaps(date):
            merged[-1] = (date, action or merged[-1][1])
        else:
            merged.append((date, action))
    return merged


def _cut(
    ratings: tuple[Rating, ...], renewals: Sequence[PartialDate]
) -> Iterator[tuple[float | None, tuple[Rating, ...], bool]]:
    """Each life's origin and ratings, and whether a rating shared the period of its origin."""
    origin: float | None = None
    overlap = False
    for date in renewals:
        sharing = [i for i, rating in enumerate(ratings) if rating.date.overlaps(date)]
        # Of the ratings within the work's period, the best one follows it if it shows state 1.
        if renewed := [i for i in sharing if ratings[i].state == 1]:
            split = max(renewed, key=lambda i: ratings[i].pci)
        elif sharing:
            split = sharing[-1] + 1
        else:
            split = bisect_left(ratings, date.middle, key=lambda rating: rating.time)
        before, ratings = ratings[:split], ratings[split:]
        yield origin, before, overlap
        earliest = max(date.start, before[-1].time) if before else date.start
        latest = min(date.end, ratings[0].time) if ratings else date.end
        origin, overlap = min((earliest + latest) / 2, latest), bool(sharing)
    yield origin, ratings, overlap


def _surfaces(
    facility: Facility,
    renewals: Sequence[Action | None],
    minor_work: Sequence[tuple[tuple[float, str], ...]],
    actions: Mapping[str, Action],
) -> list[tuple[str, bool]]:
    """Each life's surface, worked back from today's, and whether it had to be assumed."""
    found = [(facility.surface, False)]
    for life in reversed(range(len(renewals))):
        ending, (later, _) = renewals[life], found[-1]
        if ending is None or ending.becomes != later:
            found.append(found[-1])
            continue
        made = [action.becomes for action in renewals[:life] if action and action.becomes]
        if known := (made[-1] if made else facility.attributes.get(ORIGINAL_SURFACE)):
            found.append((str(known), False))
            continue
        possible = set(ending.surfaces)
        for _, name in minor_work[life]:
            possible = possible.intersection(actions[name].surfaces) or possible
        found.append((later if later in possible else min(possible), len(possible) > 1))
    return found[::-1]
