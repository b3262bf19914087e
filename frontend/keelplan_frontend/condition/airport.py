"""The condition of a whole airport, and of its branches and uses."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from keelplan.arrays import Floats
from keelplan.deterioration.rises import UNSPECIFIED_WORK
from keelplan.network.records import Facility, Inspection, Network, Work
from keelplan.planning.scenario import Scenario
from keelplan_frontend.condition.columns import Dated
from keelplan_frontend.condition.facilities import (
    FacilityCondition,
    facility_conditions,
    ratings_of,
    with_construction,
)
from keelplan_frontend.condition.groups import Group, by_branch, by_use, use_rank
from keelplan_frontend.condition.trend import TrendPoint, trend_of
from keelplan_frontend.design.palette import NOT_RATED, PCI_BANDS, Swatch, state_swatches


@dataclass(frozen=True, slots=True)
class Change:
    year: int
    points: float


@dataclass(frozen=True, slots=True)
class Breach:
    """A branch with more of its area in a state than its standard allows."""

    branch: Group
    state: int
    share: float
    limit: float

    @property
    def excess_m2(self) -> float:
        return (self.share - self.limit) * self.branch.area_m2


@dataclass(frozen=True, eq=False)
class AirportCondition:
    facilities: Sequence[FacilityCondition]
    scenario: Scenario
    """Says what the states, the standards and the major actions are."""
    trend: Sequence[TrendPoint] = ()

    @cached_property
    def whole(self) -> Group:
        return Group("", self.facilities)

    @cached_property
    def by_id(self) -> dict[str, FacilityCondition]:
        return {one.facility.facility_id: one for one in self.facilities}

    @cached_property
    def branches(self) -> list[Group]:
        return by_branch(self.facilities)

    @cached_property
    def uses(self) -> list[Group]:
        return by_use(self.facilities)

    @cached_property
    def worst_branches(self) -> list[Group]:
        """Within each use, the lowest PCI first."""
        return sorted(self.branches, key=lambda b: (use_rank(b.use), b.pci is None, b.pci))

    @cached_property
    def scale(self) -> Sequence[Swatch]:
        """The bands of PCI or, where the files gave states and no PCI, the states."""
        by_state = self.whole.pci is None and self.whole.is_rated
        return state_swatches(self.scenario.min_pci) if by_state else PCI_BANDS

    def shares(self, group: Group) -> list[tuple[Swatch, float]]:
        """How a group's area divides along the `scale`, and what is left unrated."""
        by_pci = self.scale is PCI_BANDS
        shares = group.band_shares if by_pci else group.state_shares(len(self.scale))
        return [*zip(self.scale, shares, strict=True), (NOT_RATED, round(1 - sum(shares), 9))]

    @property
    def change(self) -> Change | None:
        """Since the year of ratings before the last, unless much pavement was first rated since."""
        if len(self.trend) < 2:
            return None
        before, last = self.trend[-2:]
        points = round(last.pci - before.pci, 1)
        comparable = before.rated_share >= 0.9 * last.rated_share
        return Change(before.year, points) if points and comparable else None

    @cached_property
    def breaches(self) -> list[Breach]:
        """Each branch's worst breach: runways first, then the worst state, then the largest."""
        found = filter(None, map(self._breach, self.branches))
        return sorted(found, key=lambda b: (use_rank(b.branch.use), -b.state, -b.excess_m2))

    def due(self, by: date) -> list[FacilityCondition]:
        """Those whose detailed inspection is due by that day."""
        return [one for one in self.facilities if one.is_due(by)]

    def _breach(self, branch: Group) -> Breach | None:
        limits = self.scenario.standard(branch.name, branch.use)
        shares = branch.state_shares(len(limits))
        for state in range(len(limits), 0, -1):
            if shares[state - 1] > limits[state - 1] + 1e-9:
                return Breach(branch, state, shares[state - 1], limits[state - 1])
        return None


def renewing_actions(scenario: Scenario) -> set[str]:
    return {UNSPECIFIED_WORK, *(action.name for action in scenario.actions if action.is_major)}


def airport_condition(
    facilities: Sequence[Facility], inspections: Dated, major_work: Dated, scenario: Scenario
) -> AirportCondition:
    renewals = with_construction(facilities, major_work)
    ratings = ratings_of(inspections, renewals)
    return AirportCondition(
        facility_conditions(facilities, inspections, renewals, ratings, scenario.min_pci),
        scenario,
        trend_of(ratings, np.array([one.area_m2 for one in facilities])),
    )


def network_condition(network: Network, scenario: Scenario) -> AirportCondition:
    places = {one.facility_id: place for place, one in enumerate(network.facilities)}
    majors, pci = renewing_actions(scenario), np.array([i.pci for i in network.inspections], float)

    def dated(records: Sequence[Inspection | Work], pci: Floats | None = None) -> Dated:
        days = [str(one.date) for one in records]
        return Dated.of([places[one.facility_id] for one in records], days, pci)

    major_work = dated([one for one in network.work if one.action in majors])
    inspections = dated(network.inspections, pci)
    return airport_condition(network.facilities, inspections, major_work, scenario)
