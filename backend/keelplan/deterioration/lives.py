"""Lives: a facility's records, cut wherever construction or major work renewed it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from keelplan.deterioration.model import Covariates
from keelplan.network.actions import Action, action_of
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
    """When it began, if that is known."""
    ratings: tuple[Rating, ...] = ()
    minor_work: tuple[tuple[float, str], ...] = ()
    """(time, action). `upkeep.work_windows` says when each acts."""
    first: bool = False
    """It holds the facility's earliest rating, so it was already there when records began."""
    origin_presumed: bool = False
    """The origin was inferred from a jump in PCI."""
    surface_assumed: bool = False
    began: PartialDate | None = None
    """The date on record of the construction or the work that began it."""
    order_assumed: bool = False
    """A rating fell within the coarse date of the work that began it."""
    first_state: int = 1
    """At its origin: a partial restoration leaves a later one."""
    treatments: Mapping[str, Action] = field(default_factory=dict)
    """The minor actions, unless all are like the paper's: for one year, with no life factor."""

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
    restored = [action.restores_to if action else 1 for _, action in renewals]
    parts = list(_cut(records.ratings, dates, restored))
    starts = [origin if origin is not None else -float("inf") for origin, _, _ in parts]
    works = [
        tuple(done for done in minor if start <= done[0] < end)
        for start, end in zip(starts, [*starts[1:], float("inf")], strict=True)
    ]
    surfaces = _surfaces(facility, [action for _, action in renewals], works, actions)
    covariates, treatments = facility.covariates, _treatments(actions)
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
            first_state=_first_state(state, ratings),
            treatments=treatments,
        )
        for (origin, ratings, overlap), work, (surface, assumed), began, state in zip(
            parts, works, surfaces, [None, *dates], [1, *restored], strict=True
        )
    ]


def _treatments(actions: Mapping[str, Action]) -> dict[str, Action]:
    minor = {name: action for name, action in actions.items() if not action.renews}
    return minor if any(a.lasts_years > 1 or a.life_factor for a in minor.values()) else {}


def _first_state(restores_to: int, ratings: Sequence[Rating]) -> int:
    """Where the first two ratings both show that the work did better, they are believed."""
    return min(restores_to, max((rating.state for rating in ratings[:2]), default=restores_to))


def _renewals(
    records: FacilityRecords, actions: Mapping[str, Action]
) -> list[tuple[PartialDate, Action | None]]:
    """Construction and major work. Those whose dates overlap are one, with the finer date."""
    found: list[tuple[PartialDate, Action | None]] = [
        (done.date, action)
        for done in records.work
        if (action := action_of(done, actions)) and action.renews
    ]
    if records.facility.constructed:
        found.append((records.facility.constructed, None))
    merged: list[tuple[PartialDate, Action | None]] = []
    for date, action in sorted(found, key=lambda renewal: renewal[0]):
        if merged and merged[-1][0].overlaps(date):
            merged[-1] = (date, _fuller(merged[-1][1], action))
        else:
            merged.append((date, action))
    return merged


def _fuller(earlier: Action | None, later: Action | None) -> Action | None:
    """Of two records of one job: the catalog's, then that which restores more, then the later."""
    named = (action for action in (later, earlier) if action)
    return min(named, key=lambda action: (not action.surfaces, action.restores_to), default=None)


def _cut(
    ratings: tuple[Rating, ...], renewals: Sequence[PartialDate], restored: Sequence[int]
) -> Iterator[tuple[float | None, tuple[Rating, ...], bool]]:
    """Each life's origin and ratings, and whether a rating shared the period of its origin."""
    origin: float | None = None
    overlap = False
    for date, state in zip(renewals, restored, strict=True):
        sharing = [i for i, rating in enumerate(ratings) if rating.date.overlaps(date)]
        # Of the ratings within the work's period, the best follows it if as good as it leaves.
        if renewed := [i for i in sharing if ratings[i].state <= state]:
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
