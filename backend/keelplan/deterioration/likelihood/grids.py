"""Lives laid out in cells of time, and stacked in batches of like size for NumPy."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.deterioration.likelihood.stay import log_ages
from keelplan.deterioration.lives import Life, Rating
from keelplan.deterioration.upkeep import acting_at, work_windows

STEP_YEARS = 0.5
MOST_CELLS_IN_A_GAP = 24
MOST_RATINGS = 60
OLDEST_YEARS = 100.0
_BATCH_NUMBERS = 120_000

_nodes, _weights = np.polynomial.legendre.leggauss(20)
# A Gauss rule in the square root of age, which is fine where young ages need it.
UNKNOWN_AGES = OLDEST_YEARS * ((_nodes + 1) / 2) ** 2
UNKNOWN_AGE_WEIGHTS = OLDEST_YEARS * (_nodes + 1) / 2 * _weights


@dataclass(frozen=True)
class Grid:
    """A batch of lives. Knots are ratings and the ends of minor work; edges also lie between.

    A short life is padded by repeating its last time, which adds cells of no length.
    """

    rows: Ints
    origin_known: bool
    first_states: Ints
    """`[life]`: the state at a known origin, from 0."""
    edges: Floats
    """`[life, edge]`, from the origin or else the first rating, to the last rating."""
    knots: Ints
    """`[life, knot]`: indices of edges."""
    rated: Floats
    """`[life, knot, state - 1]`: how many ratings show each state."""
    acting: Floats | None
    """`[life, cell, action]`."""

    @cached_property
    def first_entries(self) -> Floats:
        """When the life may have entered the state that it starts in."""
        return self.edges[:, :1] - (np.zeros(1) if self.origin_known else UNKNOWN_AGES)

    @cached_property
    def later_entries(self) -> Floats:
        """Those, then the middle of each cell, then the end for a state that is never reached."""
        middles = (self.edges[:, :-1] + self.edges[:, 1:]) / 2
        return np.hstack([self.first_entries, middles, self.edges[:, -1:]])

    @cached_property
    def knot_before(self) -> Ints:
        """`[life, edge]`: the last knot at or before each edge."""
        edges = np.arange(self.edges.shape[1])
        before: Ints = (self.knots[:, None, :] <= edges[:, None]).sum(axis=2) - 1
        return before

    def layout(self, first: bool, last: bool) -> tuple[Floats, Floats | None]:
        """A state's `log_ages` and `acting`. Knots suffice for the last: nothing follows it."""
        if (first, last) not in self._layouts:
            edges, acting = self.edges, self.acting
            if last:
                edges = np.take_along_axis(edges, self.knots, axis=1)
                if acting is not None:
                    cells = np.maximum(self.knots[:, 1:, None] - 1, 0)
                    acting = np.take_along_axis(acting, cells, axis=1)
            entries = self.first_entries if first else self.later_entries
            self._layouts[first, last] = log_ages(entries, edges), acting
        return self._layouts[first, last]

    @cached_property
    def _layouts(self) -> dict[tuple[bool, bool], tuple[Floats, Floats | None]]:
        return {}


@dataclass(frozen=True, slots=True)
class _Line:
    row: int
    edges: list[float]
    knots: list[int]
    rated: list[tuple[int, int]]
    kind: tuple[bool, bool]
    """Whether the origin is known, and whether minor work acts."""


def grids_of(
    lives: Sequence[Life],
    state_count: int,
    actions: Sequence[str],
    step: float = STEP_YEARS,
    without_last_rating: bool = False,
) -> list[Grid]:
    """With `without_last_rating`, the cells reach that rating but do not hold what it showed."""
    lines = [_line(row, life, actions, step) for row, life in enumerate(lives)]
    if without_last_rating:
        lines = [replace(line, rated=line.rated[:-1]) for line in lines]
    lines.sort(key=lambda line: (line.kind, len(line.knots), len(line.edges)))
    return [_stacked(batch, lives, state_count, actions) for batch in _batches(lines)]


def _line(row: int, life: Life, actions: Sequence[str], step: float) -> _Line:
    ratings = _thinned(life.ratings)
    times = [rating.time for rating in ratings] + ([] if life.origin is None else [life.origin])
    start, end = min(times), max(times)
    windows = [w for w in work_windows(life, actions) if w[0] < end and w[1] > start]
    times = sorted({*times, *(t for *ends, _ in windows for t in ends if start < t < end)})
    edges, knots = [start], [0]
    for before, after in pairwise(times):
        cells = min(math.ceil((after - before) / step - 0.1) or 1, MOST_CELLS_IN_A_GAP)
        edges += [before + (after - before) * cell / cells for cell in range(1, cells)] + [after]
        knots.append(len(edges) - 1)
    rated = [(times.index(rating.time), rating.state - 1) for rating in ratings]
    return _Line(row, edges, knots, rated, (life.origin is not None, bool(windows)))


def _thinned(ratings: tuple[Rating, ...]) -> Sequence[Rating]:
    if len(ratings) <= MOST_RATINGS:
        return ratings
    return [ratings[round(i)] for i in np.linspace(0, len(ratings) - 1, MOST_RATINGS)]


def _batches(lines: Sequence[_Line]) -> Iterator[list[_Line]]:
    """Runs of one kind, small enough to stay in the processor's cache."""
    batch: list[_Line] = []
    widest = 0
    for line in lines:
        widest = max(widest, len(line.edges))
        numbers = len(batch) * widest * (widest + len(UNKNOWN_AGES))
        if batch and (line.kind != batch[0].kind or numbers > _BATCH_NUMBERS):
            yield batch
            batch, widest = [], len(line.edges)
        batch.append(line)
    if batch:
        yield batch


def _stacked(
    lines: Sequence[_Line], lives: Sequence[Life], state_count: int, actions: Sequence[str]
) -> Grid:
    edges = np.array(_padded([line.edges for line in lines]))
    knots = np.array(_padded([line.knots for line in lines]), dtype=np.intp)
    rated = np.zeros((*knots.shape, state_count))
    for index, line in enumerate(lines):
        for knot, state in line.rated:
            rated[index, knot, state] += 1
    origin_known, worked = lines[0].kind
    middles = (edges[:, :-1] + edges[:, 1:]) / 2
    acting = acting_at([lives[line.row] for line in lines], actions, middles) if worked else None
    rows = np.array([line.row for line in lines])
    first_states = np.array([lives[line.row].first_state - 1 for line in lines])
    return Grid(rows, origin_known, first_states, edges, knots, rated, acting)


def _padded(rows: Sequence[Sequence[float]]) -> list[list[float]]:
    width = max(map(len, rows))
    return [[*row, *[row[-1]] * (width - len(row))] for row in rows]
