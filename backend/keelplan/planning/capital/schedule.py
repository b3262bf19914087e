"""The choice of a year for each piece, by CP-SAT."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python import cp_model

from keelplan.planning.capital.limits import Limits
from keelplan.planning.capital.pieces import Piece
from keelplan.planning.watch import Watch, run_watched

EARLY = 1 / 15
"""The share of a piece's cost that is lost for each year early: a year of a 15-year life."""
LATE = 3 * EARLY
LEFT_OUT = 10.0
"""Times its cost and its chance: far above any shift, so that only a rule leaves work out."""
_URGENCY = 10.0
"""How much more a year late counts at the highest priority than at none."""
_GAP = 1e-3
_WORK_LIMIT = 20.0
"""In CP-SAT's deterministic seconds, so that the answer is the same on every machine."""
_OBJECTIVE_STEPS = 1e7


@dataclass(frozen=True, slots=True)
class Schedule:
    year: tuple[int | None, ...]
    """For each piece; None where it is in no project."""
    proven: bool


def timing_loss(piece: Piece, year: int | None) -> float:
    """What a piece in this year, or in none, counts against a schedule. In money."""
    price = float(piece.cost.min()) or 1.0  # work that costs nothing still keeps to its year
    if piece.fixed is not None:
        return 0.0
    if piece.due is None:
        return (
            0.0 if year is None else price * (1 - piece.chance + EARLY * (len(piece.cost) - year))
        )
    if piece.priority is not None:
        late = len(piece.cost) + 1 - piece.due if year is None else year - piece.due
        return price * max(
            EARLY * -late, LATE * (1 + _URGENCY * piece.priority) * piece.chance * late
        )
    if year is None:
        return price * (LEFT_OUT * piece.chance + LATE * len(piece.cost))
    return price * max(EARLY * (piece.due - year), LATE * piece.chance * (year - piece.due))


def schedule(
    pieces: Sequence[Piece], limits: Limits, least_cost: float, seconds: float, watch: Watch
) -> Schedule:
    """Keep every piece as near to its due year as the budget and the rules allow."""
    program = _Program(pieces, limits)
    program.one_year_each()
    program.yearly_budget()
    program.minimum_size(least_cost)
    program.closure_rules()
    program.least_timing_loss()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.max_deterministic_time = _WORK_LIMIT
    solver.parameters.relative_gap_limit = _GAP
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    status = run_watched(lambda: solver.solve(program.model), solver.stop_search, watch)
    years = [piece.fixed for piece in pieces]
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        for (number, year), chosen in program.dated.items():
            years[number] = year if solver.boolean_value(chosen) else years[number]
    return Schedule(tuple(years), status == cp_model.OPTIMAL)


def _cents(amount: float) -> int:
    """Rounded up, but not for floating-point dust."""
    return math.ceil(amount * 100 - 1e-4)


class _Program:
    def __init__(self, pieces: Sequence[Piece], limits: Limits) -> None:
        self.pieces, self.limits = pieces, limits
        self.model = cp_model.CpModel()
        self.dated = {
            (number, year): self.model.new_bool_var("")
            for number, piece in enumerate(pieces)
            for year in np.flatnonzero(np.isfinite(piece.cost)).tolist()
            if piece.fixed in (None, year)
        }
        closing = [(pieces[n].branch, y, x) for (n, y), x in self.dated.items() if pieces[n].closes]
        self.closed = {key: self.model.new_bool_var("") for key in sorted({c[:2] for c in closing})}
        for branch, year, chosen in closing:
            self.model.add_implication(chosen, self.closed[branch, year])

    def one_year_each(self) -> None:
        choices = defaultdict(list)
        for (number, _), chosen in self.dated.items():
            choices[number].append(chosen)
        for number, own in choices.items():
            if self.pieces[number].fixed is None:
                self.model.add_at_most_one(own)
            else:
                self.model.add_exactly_one(own)

    def yearly_budget(self) -> None:
        terms = [(x, self.pieces[n].cost[year], year) for (n, year), x in self.dated.items()]
        terms += [(x, self.limits.closure_cost[year], year) for (_, year), x in self.closed.items()]
        fixed = [(piece, piece.fixed) for piece in self.pieces if piece.fixed is not None]
        # Fixed work may take the money meant for minor work, and each of its terms is rounded up.
        floor = self.limits.spend(fixed) + 0.02 * len(fixed)
        for row, room in enumerate(np.maximum(self.limits.room, floor)):
            own = [(x, _cents(cost)) for x, cost, year in terms if self.limits.covers[row, year]]
            if sum(cents for _, cents in own) > room * 100:
                self.model.add(_weighted(own) <= math.floor(room * 100 + 1e-4))

    def minimum_size(self, least_cost: float) -> None:
        """A project that holds pinned or committed work goes ahead at any size."""
        projects = defaultdict(list)
        for number, year in self.dated if least_cost else ():
            piece = self.pieces[number]
            projects[piece.branch, piece.site, year].append(number)
        least = _cents(least_cost)
        for (*_, year), members in projects.items():
            if any(self.pieces[number].fixed is not None for number in members):
                continue
            built = self.model.new_bool_var("")
            sizes = [(self.dated[n, year], _cents(self.pieces[n].cost[year])) for n in members]
            self.model.add(_weighted([(x, min(size, least)) for x, size in sizes]) >= least * built)
            for chosen, _size in sizes:
                self.model.add_implication(chosen, built)

    def closure_rules(self) -> None:
        limits = self.limits
        for year in range(len(limits.closure_cost)):
            done = limits.already(year)
            closed = {
                b: x for (b, when), x in self.closed.items() if when == year and b not in done
            }
            if limits.max_runways_closed is not None:
                runways = [(x, 1) for branch, x in closed.items() if branch in limits.runways]
                self.model.add(_weighted(runways) <= min(limits.spare_runways(year), len(runways)))
            for pair in limits.pairs_in(set(closed), year):
                self.model.add_at_most_one(closed.get(branch, True) for branch in pair)

    def least_timing_loss(self) -> None:
        """Due work that is left out still needs its closure some day, so it saves none."""
        closure = self.limits.closure_cost
        unmade = [
            timing_loss(piece, None) + closure.max() * (piece.due is not None and piece.closes)
            for piece in self.pieces
        ]
        losses = [
            (chosen, timing_loss(self.pieces[number], year) - unmade[number])
            for (number, year), chosen in self.dated.items()
        ]
        step = max(sum(unmade), *(abs(loss) for _, loss in losses), 1.0) / _OBJECTIVE_STEPS
        terms = [(x, round(loss / step) - (loss <= 0)) for x, loss in losses]
        terms += [(x, round(closure[year] / step)) for (_, year), x in self.closed.items()]
        self.model.minimize(_weighted(terms) + round(sum(unmade) / step) + len(unmade))


def _weighted(terms: Sequence[tuple[cp_model.IntVar, int]]) -> cp_model.LinearExpr:
    return cp_model.LinearExpr.weighted_sum([x for x, _ in terms], [weight for _, weight in terms])
