"""Every place that each kind of facility can reach in each year, and what being there is worth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.planning.look_ahead.kernels.worth import Paths
from keelplan.planning.look_ahead.years_after import years_after
from keelplan.planning.problem.problem import Problem


@dataclass(frozen=True, slots=True)
class Lattice:
    problem: Problem
    paths: Paths
    kind: Ints
    """`[facility]`: those of a kind are worth the same for each m2 in the same cell."""
    founder: Ints
    """`[node]`: a facility of its kind."""
    year: Ints
    """`[node]`."""
    cell: Ints
    source: Ints
    """`[move]`: the node that it leaves."""
    optional: Flags
    """`[move]`: it is work that may be left undone."""
    after: Floats | None = None
    """For the horizon's nodes, from `years_after`."""

    def nodes(self, year: int, cell: Ints) -> Ints:
        """`[run, facility]`."""
        if not year:
            return np.tile(np.arange(len(self.kind)), (len(cell), 1))
        own, count = slice(*self.paths.first_node[year : year + 2]), len(self.problem.cells)
        keys = self.kind[self.founder[own]] * count + self.cell[own]
        return np.asarray(own.start + keys.searchsorted(self.kind * count + cell))

    @property
    def smallest_m2(self) -> Floats:
        """`[node]`: the least area of a facility of its kind."""
        smallest = np.full(self.kind.max() + 1, np.inf)
        np.minimum.at(smallest, self.kind, self.problem.area_m2)
        return np.asarray(smallest[self.kind[self.founder]])

    def looking_beyond(self, price: float) -> "Lattice":
        """With the years past the horizon, where they count, at this price of money."""
        if not (self.problem.has_budget and self.problem.scenario.weights_after):
            return self
        last = slice(self.paths.first_node[-2], None)
        ends = self.founder[last], self.cell[last], self.smallest_m2[last]
        return replace(self, after=years_after(self.problem, *ends, price))

    def reward(self, points: Floats) -> Floats:
        """`[node]`, from `points[facility, year, state]` for each m2 that ends a year there.

        The horizon's nodes also get those of any years after it, at the last year's points.
        """
        first, horizon = self.paths.first_node[[1, -2]]
        reward = points[self.founder, self.year - 1, self.problem.cells.state[self.cell]]
        reward[:first] = 0.0
        if self.after is not None:
            later = points[self.founder[horizon:], -1] * self.after[:, :-1]
            reward[horizon:] += later.sum(axis=1) - self.after[:, -1]
        return np.asarray(reward)

    def barring(self, moves: Flags | bool) -> Floats:
        """The bias that rules out those of these moves that are optional."""
        return np.where(moves & self.optional, -np.inf, 0.0)


def lattice_of(problem: Problem, apart: Sequence[int] = (), *, bounding: bool = False) -> Lattice:
    """Each facility that is kept `apart` is a kind of its own.

    A closure is spread over the area of a usual job or, for `bounding`, over its whole branch.
    """
    kind, founders = _kinds(problem, apart)
    cells, start, count = problem.cells, problem.start, len(problem.cells)
    founder, cell = [np.arange(len(kind))], [start.cell]
    possible, weight = start.possible_cell, start.possible_chance
    first_node, parts = [0, len(kind)], []
    for year in range(problem.years):
        allowed = problem.allowed[year].T[cell[-1]]
        node, action = np.nonzero(allowed)
        ends = cells.next_cell[action[:, None], possible[node]].reshape(len(node), -1)
        chance = cells.chance[action[:, None], possible[node]] * weight[node, :, None]
        # A model that is drawn at random may drop where this one has no chance to.
        kept = np.repeat(weight[node] > 0, chance.shape[-1], axis=1)
        keys = (kind[founder[-1][node], None] * count + ends)[kept]
        keys, next_node = np.unique(keys, return_inverse=True)
        parts.append(
            (
                first_node[-2] + node,
                action,
                allowed[node, 0] & (action > 0),
                kept.sum(axis=1),
                first_node[-1] + next_node,
                chance.reshape(kept.shape)[kept],
            )
        )
        founder.append(founders[keys // count])
        cell.append(keys % count)
        first_node.append(first_node[-1] + len(keys))
        possible, weight = cell[-1][:, None], np.ones((len(keys), 1))
    source, action, optional, entries, next_node, chance = map(
        np.concatenate, zip(*parts, strict=True)
    )
    founder_of, cell_of = np.concatenate(founder), np.concatenate(cell)
    year_of = np.repeat(np.arange(problem.years + 1), np.diff(first_node))
    closed_m2 = (
        problem.branch_area_m2 if bounding or problem.grouped.any() else _usual_job_m2(problem)
    )
    closure = problem.scenario.closure_cost / closed_m2[problem.branch]
    cost = problem.cost_per_m2[action, cell_of[source]]
    cost = cost + problem.closes[action] * closure[founder_of[source]]
    paths = Paths(
        first_node=np.array(first_node),
        first_move=source.searchsorted(np.arange(len(year_of) + 1)),
        action=action,
        cost=cost * problem.price_level[year_of[source]],
        first_entry=np.append(0, entries.cumsum()),
        next_node=next_node.astype(np.int32),
        chance=chance,
    )
    return Lattice(problem, paths, kind, founder_of, year_of, cell_of, source, optional)


def _usual_job_m2(problem: Problem) -> Floats:
    """`[branch]`: about two facilities, and no less than the largest."""
    area_m2 = problem.branch_area_m2 * np.minimum(2 / np.bincount(problem.branch), 1.0)
    np.maximum.at(area_m2, problem.branch, problem.area_m2)
    return np.asarray(area_m2)


def _kinds(problem: Problem, apart: Sequence[int]) -> tuple[Ints, Ints]:
    """Each facility's kind, and each kind's first facility."""
    each = np.arange(len(problem.branch))
    own_terms = problem.has_standard | bool(problem.scenario.closure_cost)
    traits = (
        np.where(np.isin(each, apart), each, -1),
        np.where(own_terms[problem.branch], problem.branch, -1),
        problem.critical_state[problem.branch],
        problem.priority,
    )
    _, founders, kind = np.unique(np.stack(traits, 1), True, True, axis=0)
    return kind.ravel(), founders


def score_points(problem: Problem) -> Floats:
    """`[facility, year, state]`: what one m2 that ends a year there adds to the score."""
    per_m2 = problem.weight / problem.area_m2 / problem.years
    return per_m2[:, None, None] * np.tile(problem.mid_pci, (problem.years, 1))
