"""From dated pieces to the projects that a board reads, and to the scenario that holds them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from keelplan.planning.capital.designs import Designs
from keelplan.planning.capital.limits import Limits
from keelplan.planning.capital.needs import Needs
from keelplan.planning.capital.pieces import Dated, Piece, closed_by_year
from keelplan.planning.capital.result import LeftOut, Obstacle, Project, ProjectWork
from keelplan.planning.problem.problem import Problem
from keelplan.planning.scenario import CommittedWork, ForbiddenWork, Scenario


def projects_of(
    problem: Problem, needs: Needs, designs: Designs, limits: Limits, dated: Dated
) -> Iterator[Project]:
    members = defaultdict(list)
    for piece, year in dated:
        members[year, piece.branch, piece.site].append(piece)
    unpaid = closed_by_year(dated)
    for (year, branch, _), pieces in sorted(members.items()):
        closure_cost = float(limits.closure_cost[year]) * (branch in unpaid[year])
        unpaid[year].discard(branch)
        yield _project(problem, needs, designs, pieces, year, closure_cost)


def _project(
    problem: Problem,
    needs: Needs,
    designs: Designs,
    pieces: list[Piece],
    year: int,
    closure_cost: float,
) -> Project:
    start_year, rules = problem.scenario.start_year, problem.scenario.capital
    rows = sorted(
        (facility, action[year], None if piece.due is None else start_year + piece.due)
        for piece in pieces
        for facility, action in zip(piece.facilities, piece.action, strict=True)
    )
    facilities, actions = (np.array([row[part] for row in rows]) for part in (0, 1))
    costs = designs.cost[year, actions, facilities]
    needed = needs.first_renewed[:, facilities] <= year  # [run, facility]
    area, chance = problem.area_m2[facilities], needed.mean(axis=0)
    cost = float(costs.sum()) + closure_cost
    return Project(
        branch=problem.branches[pieces[0].branch],
        use=problem.branch_use[pieces[0].branch],
        year=start_year + year,
        work=tuple(
            ProjectWork(problem.facility_ids[f], problem.actions[action], m2, price, p, due)
            for (f, action, due), m2, price, p in zip(
                rows, area.tolist(), costs.tolist(), chance.tolist(), strict=True
            )
        ),
        area_m2=float(area.sum()),
        cost=cost,
        federal_cost=cost * rules.federal_share,
        state_cost=cost * rules.state_share,
        local_cost=cost * max(1 - rules.federal_share - rules.state_share, 0),
        chance_needed=float(needed.any(axis=1).mean()),
        share_needed=float(np.average(chance, weights=area)),
        pinned=any(piece.fixed is not None and not piece.committed for piece in pieces),
        committed=any(piece.committed for piece in pieces),
    )


def left_out_of(
    problem: Problem, designs: Designs, limits: Limits, dated: Dated, undated: Sequence[Piece]
) -> Iterator[LeftOut]:
    closed = closed_by_year(dated)
    spare = limits.room - limits.spend(dated)

    def obstacle(piece: Piece, due: int) -> Obstacle:
        if np.isinf(piece.cost[due]):
            return "forbidden"
        closes = piece.closes and piece.branch not in closed[due]
        if closes and not limits.may_close(closed[due] | {piece.branch}, due):
            return "closures"
        cost = piece.cost[due] + limits.closure_cost[due] * closes
        too_small = piece.cost[due] < problem.scenario.capital.min_project_cost
        affordable = (limits.covers[:, due] * cost <= np.maximum(spare, 0)).all()
        return "min_project_cost" if too_small and affordable else "budget"

    groups = defaultdict(list)
    for piece in undated:
        if piece.due is not None:
            groups[piece.due, piece.branch, obstacle(piece, piece.due)].append(piece)
    for (due, branch, reason), pieces in sorted(groups.items()):
        facilities = np.array([f for piece in pieces for f in piece.facilities])
        actions = np.array([action[due] for piece in pieces for action in piece.action])
        yield LeftOut(
            problem.branches[branch],
            problem.scenario.start_year + due,
            tuple(problem.facility_ids[f] for f in facilities),
            float(problem.area_m2[facilities].sum()),
            float(designs.cost[due, actions, facilities].sum()),
            reason,
        )


def scenario_with(problem: Problem, designs: Designs, limits: Limits, dated: Dated) -> Scenario:
    """The projects committed, and other major work ruled out where the programme has no room."""
    scenario = problem.scenario
    committed = [
        CommittedWork(
            problem.actions[action[year]],
            scenario.start_year + year,
            problem.facility_ids[f],
            states=tuple((np.flatnonzero(designs.states[year, action[year], f]) + 1).tolist()),
        )
        for piece, year in dated
        if not piece.committed
        for f, action in zip(piece.facilities, piece.action, strict=True)
    ]
    major = [action.name for action in scenario.actions if action.closes]
    forbidden = [
        ForbiddenWork(action, tuple(scenario.start_year + year for year in years), *place)
        for place, years in _barred(problem, limits, dated).items()
        for action in major
    ]
    return replace(
        scenario,
        committed=(*scenario.committed, *committed),
        forbidden=(*scenario.forbidden, *forbidden),
    )


def _barred(
    problem: Problem, limits: Limits, dated: Dated
) -> dict[tuple[str | None, str | None], list[int]]:
    """The years with no unforeseen major work, by (facility, None) or (None, branch).

    A branch takes none while its due work waits: the planner would renew its sound pavement to make
    up for the worn. Closures that the projects leave over go to the largest branches.
    """
    closed, barred = closed_by_year(dated), defaultdict(list)
    renewed = {(facility, year) for piece, year in dated for facility in piece.facilities}
    waiting = {(p.branch, y) for p, year in dated if p.due is not None for y in range(p.due, year)}
    for year in range(len(limits.closure_cost)):
        for branch in np.argsort(-problem.branch_area_m2, kind="stable").tolist():
            places: list[tuple[str | None, str | None]] = [(None, problem.branches[branch])]
            if (branch, year) not in waiting and limits.may_close(closed[year] | {branch}, year):
                closed[year].add(branch)
                places = []
            elif branch in closed[year]:
                own = np.flatnonzero(problem.branch == branch).tolist()
                places = [(problem.facility_ids[f], None) for f in own if (f, year) not in renewed]
            for place in places:
                barred[place].append(year)
    return barred
