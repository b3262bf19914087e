"""Committed and forbidden work, as what each facility may do in each year."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Flags
from keelplan.network.actions import DO_NOTHING
from keelplan.network.records import Facility
from keelplan.notices import Notice, refuse_if_any
from keelplan.planning.scenario import Scenario


@dataclass(frozen=True, slots=True)
class _Places:
    """Facility numbers by what an entry may name: a facility, a branch, or neither."""

    named: dict[tuple[str | None, str | None], list[int]]

    @classmethod
    def of(cls, facilities: Sequence[Facility]) -> "_Places":
        named: dict[tuple[str | None, str | None], list[int]] = defaultdict(list)
        for number, facility in enumerate(facilities):
            for key in ((facility.facility_id, None), (None, facility.branch), (None, None)):
                named[key].append(number)
        return cls(named)


def action_names(scenario: Scenario) -> tuple[str, ...]:
    return (DO_NOTHING, *(action.name for action in scenario.actions))


def timetables(scenario: Scenario, facilities: Sequence[Facility]) -> Flags:
    """`[facility, year, action]`: not ruled out. A commitment rules out every other action."""
    names = action_names(scenario)
    places = _Places.of(facilities)
    free = np.ones((len(facilities), scenario.years, len(names)), dtype=bool)
    for ban in scenario.forbidden:
        years = [year - scenario.start_year for year in ban.years or scenario.calendar_years]
        actions = [names.index(ban.action)] if ban.action else list(range(1, len(names)))
        free[np.ix_(places.named[ban.facility_id, ban.branch], years, actions)] = False
    refuse_if_any(_commit(scenario, facilities, places, free))
    return free


def _commit(
    scenario: Scenario, facilities: Sequence[Facility], places: _Places, free: Flags
) -> Iterator[Notice]:
    """Book the commitments in `free`, following the surfaces that they change."""
    names = action_names(scenario)
    surface = [facility.surface for facility in facilities]
    for year in range(scenario.years):
        before = list(surface)
        for number, work in enumerate(scenario.committed, 1):
            if work.year != scenario.start_year + year:
                continue
            index = names.index(work.action)
            action = scenario.actions[index - 1] if index else None
            covered = places.named[work.facility_id, work.branch]
            covered = [f for f in covered if not action or before[f] in action.surfaces]
            if action and action.is_major and scenario.whole_branch and covered:
                surfaces = {before[f] for f in covered}
                branch = places.named[None, facilities[covered[0]].branch]
                covered = [f for f in branch if before[f] in surfaces]
            if barred := [f for f in covered if not free[f, year, index]]:
                yield _spreads_to(number, work.action, work.year, facilities[barred[0]])
            free[covered, year] = np.arange(len(names)) == index
            for f in covered:
                surface[f] = (action and action.becomes) or before[f]


def _spreads_to(number: int, action: str, year: int, facility: Facility) -> Notice:
    return Notice(
        "committed_whole_branch",
        f"With whole_branch, major work covers all of a surface of {facility.branch}, so {action} "
        f"in {year} clashes with other committed or forbidden work on {facility.facility_id}. "
        "Remove one of the two, or turn whole_branch off.",
        column=f"committed.{number}",
    )
