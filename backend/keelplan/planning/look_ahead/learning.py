"""Learn what a year's work leads to: backward induction, by regression on simulated futures."""

from dataclasses import dataclass, replace

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.look_ahead.calibration import Pass, Step
from keelplan.planning.look_ahead.kernels import features
from keelplan.planning.look_ahead.kernels.candidates import actions_of, candidates_for
from keelplan.planning.look_ahead.kernels.inputs import Layout, Year
from keelplan.planning.look_ahead.kernels.picking import best_scores, scores_of
from keelplan.planning.look_ahead.policy import LookAhead, by_facility, cap_of, limits_of, rows_of
from keelplan.planning.look_ahead.tables import prospects_of, year_of
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.futures import advance
from keelplan.planning.watch import Watch

_PAIR_WEIGHT = 4.0
"""Two choices on the same luck differ by little noise, so their difference counts for more."""
_BLIND_DRAWS = 0.3
_RIDGE = 1e-3
_LEAST_RIDGE = 1e-7


@dataclass(frozen=True, slots=True)
class Lesson:
    """A year of a forward pass. Each run has two choices: the one it made, and another."""

    tables: Year
    features: Floats
    """`[choice, run, branch, feature]`."""
    next_cell: Ints
    """`[choice, run, facility]`."""
    price: Floats
    premium: Floats
    cap: Floats
    spend: Floats
    """`[run, branch]`, by the choice that it made."""


@dataclass(frozen=True, slots=True)
class Evidence:
    """The regression's normal equations, averaged over the rounds so far."""

    squares: Floats
    """`[year, branch, feature, feature]`."""
    products: Floats
    """`[year, branch, feature]`."""


def untrained(problem: Problem, layout: Layout) -> tuple[LookAhead, Evidence]:
    prospects = prospects_of(problem)
    count = features.feature_count(layout, year_of(problem, prospects, 0))
    shape = (problem.years, len(problem.branches), count)
    coefficients = np.zeros(shape)
    coefficients[..., _later(problem)] = layout.scale
    price = np.zeros((problem.years, *limits_of(problem).shape))
    policy = LookAhead(prospects, coefficients, price, price, np.zeros(problem.years + 1))
    return policy, Evidence(np.zeros((*shape, count)), np.zeros(shape))


def learn(
    forward: Pass, evidence: Evidence, pace: float, rng: np.random.Generator, watch: Watch
) -> LookAhead:
    """One round. It counts for `pace` against all before it, in `evidence` and in the prices."""
    problem, layout, policy = forward.problem, forward.layout, forward.policy
    lessons = [_lesson(forward, step, rng) for step in forward.steps(watch, rng)]
    price = np.stack(
        [lessons[min(1, problem.years - 1)].price, *(lesson.price for lesson in lessons[1:])]
    )
    premium = np.array([*(lesson.premium[: forward.steady].mean() for lesson in lessons), 0.0])
    premium[0] = premium[1]
    policy = replace(
        policy,
        coefficients=policy.coefficients.copy(),
        usual_price=policy.usual_price + pace * (price - policy.usual_price),
        usual_premium=policy.usual_premium + pace * (premium - policy.usual_premium),
    )
    for year in reversed(range(problem.years - 1)):
        watch.check()
        value = _values(
            problem, layout, policy, year + 1, lessons[year + 1], lessons[year].next_cell
        )
        squares, products = _normal_equations(lessons[year], value)
        evidence.squares[year] += pace * (squares - evidence.squares[year])
        evidence.products[year] += pace * (products - evidence.products[year])
        fitted = _solve(problem, evidence.squares[year], evidence.products[year])
        fitted[:, _later(problem)] += 1.0
        policy.coefficients[year] = fitted * layout.scale[:, None]
    return policy


def _later(problem: Problem) -> int:
    return features.first_part(problem.state_count) + features.LATER


def _lesson(forward: Pass, step: Step, rng: np.random.Generator) -> Lesson:
    problem, layout = forward.problem, forward.layout
    row = rows_of(layout, step.year, step.cell)
    described, reached = [], []
    for item in (step.picks.item, _another_item(layout, step, rng)):
        action = actions_of(layout, step.candidates, item)
        described.append(features.describe_all(layout, step.tables, row, action))
        cell = advance(problem, forward.luck, step.year, step.cell, by_facility(layout, action))
        reached.append(cell.astype(np.int32))
    cap = cap_of(step.purse)
    both = np.stack(described), np.stack(reached)
    return Lesson(step.tables, *both, step.price, step.picks.premium, cap, step.spend(layout))


def _another_item(layout: Layout, step: Step, rng: np.random.Generator) -> Ints:
    """`[run, branch]`: of two items drawn at random, mostly the better one."""
    count, first = step.candidates.length, layout.first_slot[:-1]
    drawn = (
        step.picks.item + 1 + (rng.random((2, *count.shape)) * (count - 1)).astype(int)
    ) % count
    score = scores_of(layout.first_slot, step.candidates, step.price)
    score += step.picks.premium[:, None] * step.candidates.spend
    one, other = (np.take_along_axis(score, first + item, axis=1) for item in drawn)
    regardless = rng.random(count.shape) < _BLIND_DRAWS
    return np.asarray(np.where((one <= other) | regardless, drawn[0], drawn[1]))


def _values(
    problem: Problem, layout: Layout, policy: LookAhead, year: int, lesson: Lesson, cell: Ints
) -> Floats:
    """`[choice, run, branch]`: the value of `cell` on 1 January, less the facilities' own."""
    values, appraisal = [], policy.appraisal(problem, layout, year)
    for own in cell:
        candidates = candidates_for(layout, lesson.tables, appraisal, rows_of(layout, year, own))
        score = scores_of(layout.first_slot, candidates, policy.usual_price[year])
        best = best_scores(layout.first_slot, candidates, score, lesson.premium, lesson.cap)
        # A run's own premium prices a change of spending. On all of it, it would be charged to
        # the bad luck that raised it, and each round would then want more work than the last.
        best -= (lesson.premium - policy.usual_premium[year])[:, None] * lesson.spend
        alone = policy.prospects.later_per_m2[year, layout.kind[problem.branch], own]
        values.append((best - problem.sum_by_branch(alone * problem.area_m2)) / layout.scale)
    return np.stack(values)


def _normal_equations(lesson: Lesson, value: Floats) -> tuple[Floats, Floats]:
    """Rows are each choice less the mean of all, and each run's difference between its two."""
    pair = np.sqrt(_PAIR_WEIGHT)
    known = np.concatenate([lesson.features, value[..., None]], axis=-1)
    rows = np.concatenate([*known, pair * (known[0] - known[1])]).transpose(1, 0, 2)
    moments = np.einsum("bri,brj->bij", rows, rows, optimize=True) / known.shape[1]
    return moments[:, :-1, :-1], moments[:, :-1, -1]


def _solve(problem: Problem, squares: Floats, products: Floats) -> Floats:
    """`[branch, feature]`. The ridge is on each feature's spread, so it spares the constant."""
    constant = features.first_part(problem.state_count) + features.AREA
    spread = (
        np.einsum("bii->bi", squares)
        - squares[:, constant] ** 2 / squares[:, constant, constant, None]
    )
    ridge = (_RIDGE * np.maximum(spread, 0.0) + _LEAST_RIDGE)[..., None] * np.eye(spread.shape[1])
    return np.asarray(np.linalg.solve(squares + ridge, products[..., None])[..., 0])
