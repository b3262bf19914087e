"""Committed work that cannot be done: on the wrong surface, forbidden, or booked twice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from keelplan.network.actions import Action
from keelplan.network.records import Facility
from keelplan.notices import Notice
from keelplan.planning.scenario import CommittedWork, ForbiddenWork, Scenario


def commitment_clashes(scenario: Scenario, facilities: Sequence[Facility]) -> Iterator[Notice]:
    """Follow the commitments year by year, as earlier ones may change a facility's surface."""
    actions = {action.name: action for action in scenario.actions}
    surface = {facility.facility_id: facility.surface for facility in facilities}
    named: dict[tuple[str | None, str | None], list[Facility]] = defaultdict(list)
    for facility in facilities:
        named[facility.facility_id, None].append(facility)
        named[None, facility.branch].append(facility)

    for year in scenario.calendar_years:
        booked: dict[str, str] = {}
        for number, work in enumerate(scenario.committed, 1):
            if work.year != year:
                continue
            action = actions.get(work.action)
            covered = named[work.facility_id, work.branch]
            suited = [f for f in covered if not action or surface[f.facility_id] in action.surfaces]
            if action and not suited:
                found = sorted({surface[facility.facility_id] for facility in covered})
                yield _clash(number, work, "wrong_surface", _wrong_surface(action, found))
            yield from _double_bookings(number, work, suited, booked)
            if action:
                yield from _bans(number, work, suited, scenario.forbidden)
        for facility_id, name in booked.items():
            if name in actions:
                surface[facility_id] = actions[name].becomes or surface[facility_id]


def _clash(number: int, work: CommittedWork, code: str, reason: str) -> Notice:
    what = f"{work.action} is committed on {work.facility_id or work.branch} in {work.year}"
    return Notice(code, f"{what}, but {reason}", column=f"committed.{number}")


def _wrong_surface(action: Action, found: Sequence[str]) -> str:
    return (
        f"it suits {' and '.join(action.surfaces)}, and the pavement is {' and '.join(found)} "
        "then. Commit another action, or add the surface to this one."
    )


def _double_bookings(
    number: int, work: CommittedWork, suited: Sequence[Facility], booked: dict[str, str]
) -> Iterator[Notice]:
    taken = [f for f in suited if booked.setdefault(f.facility_id, work.action) != work.action]
    if taken:
        first = taken[0].facility_id
        reason = f"so is {booked[first]} on {first}. A facility takes one action a year."
        yield _clash(number, work, "committed_twice", reason)


def _bans(
    number: int, work: CommittedWork, suited: Sequence[Facility], bans: Sequence[ForbiddenWork]
) -> Iterator[Notice]:
    for ban_number, ban in enumerate(bans, 1):
        if ban.action not in (None, work.action) or (ban.years and work.year not in ban.years):
            continue
        if any(
            ban.facility_id in (None, f.facility_id) and ban.branch in (None, f.branch)
            for f in suited
        ):
            reason = f"forbidden entry {ban_number} rules it out. Remove one of the two."
            yield _clash(number, work, "committed_and_forbidden", reason)
