"""Rounds of learning, and then the prices that hold the targets on many more futures."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.compiled import is_on_disk
from keelplan.planning.look_ahead.calibration import Pass, Step
from keelplan.planning.look_ahead.kernels.inputs import Layout
from keelplan.planning.look_ahead.kernels.pricing import set_prices
from keelplan.planning.look_ahead.learning import learn, untrained
from keelplan.planning.look_ahead.policy import LookAhead, limits_of, loads_of, pick_at, work_of
from keelplan.planning.look_ahead.tables import layout_of
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.futures import Stream, advance, draw_luck, generator
from keelplan.planning.watch import Watch

ROUNDS = 10
_SLOWEST_PACE = 0.25
_WIDEST_MARGIN_ERRORS = 3.5
_RECHECKING_RUNS = 2000
"""The margin lets a recheck on this many fresh runs find the target held as well."""


@dataclass(frozen=True, slots=True)
class Runs:
    """How many futures each stage simulates."""

    screening: int
    learning: int
    pricing: int
    checking: int


@dataclass(frozen=True, slots=True)
class Tuned:
    policy: LookAhead
    first_action: Ints
    held_back: Flags
    """`[facility]`: would get dearer work in the first year but for its budget."""
    target: Floats
    """`[branch, standard]`."""
    timed_out: bool


def runs_for(problem: Problem) -> Runs:
    """Smaller problems get more, as each run costs less."""
    size = len(problem.area_m2) * problem.years

    def within(facility_years: float, fewest: int, most: int) -> int:
        return min(max(int(facility_years / size), fewest), most)

    return Runs(
        screening=within(3e5, 30, 400),
        learning=within(7e5, 120, 450),
        pricing=within(14e6, 1000, 6000),
        checking=within(5e6, 1000, 2000),
    )


def tuning_target(problem: Problem, chance: float) -> float:
    """The chance to tune to, so that noise does not carry a branch-year past the real target."""
    spread = chance * (1 - chance) * (1 / runs_for(problem).pricing + 1 / _RECHECKING_RUNS)
    # The worst of n normal errors seldom passes this.
    worst = math.sqrt(2 * math.log(2 * len(problem.branches) * problem.years))
    return max(chance - min(worst, _WIDEST_MARGIN_ERRORS) * math.sqrt(spread), chance / 2)


def tune(problem: Problem, seed: int, seconds: float, watch: Watch) -> Tuned:
    """Learning stops early once it has taken `seconds`; the prices are always set."""
    deadline, runs, layout = time.monotonic() + seconds, runs_for(problem), layout_of(problem)
    target = limits_of(problem)
    if (chance := problem.scenario.max_breach_chance) is not None:
        target[:] = tuning_target(problem, chance)
    if not is_on_disk(set_prices):
        watch.report("Compiling the policy, on first use only", 0.0)
    plain, evidence = untrained(problem, layout)
    policy, done = plain, 0
    while done < ROUNDS and (done == 0 or time.monotonic() < deadline):
        watch.report("Learning to look ahead", done / ROUNDS)
        first = runs.pricing + done * runs.learning
        luck = draw_luck(problem, seed, range(first, first + runs.learning), Stream.TUNING)
        rng = generator(seed, Stream.TRAINING, done)
        forward = Pass(
            problem, layout, policy, luck, target, exact=False, wanderers=runs.learning // 3
        )
        policy = learn(forward, evidence, max(2 / (2 + done), _SLOWEST_PACE), rng, watch)
        done += 1
    luck = draw_luck(problem, seed, range(runs.learning), Stream.TUNING)
    policy = audited(Pass(problem, layout, policy, luck, target, exact=False), plain, watch)
    luck = draw_luck(problem, seed, range(runs.pricing), Stream.TUNING)
    price = np.empty(policy.price.shape)
    for step in Pass(problem, layout, policy, luck, target, exact=True).steps(watch):
        watch.report("Pricing the standards", step.year / problem.years)
        price[step.year] = step.price
        if step.year == 0:
            action, held_back = _first_year(problem, layout, step)
    return Tuned(replace(policy, price=price), action, held_back, target, timed_out=done < ROUNDS)


def _first_year(problem: Problem, layout: Layout, step: Step) -> tuple[Ints, Flags]:
    unlimited = step.purse._replace(budget=np.full(len(step.cell), np.inf))
    wished = pick_at(layout, step.candidates, step.price, unlimited)
    items = (step.picks.item[:1], wished.item[:1])
    taken, wanted = (work_of(layout, step.candidates, item)[0] for item in items)
    cell = problem.start.cell
    return taken, problem.work_cost(0, cell, wanted) > problem.work_cost(0, cell, taken)


_SETTLING_PASSES = 2
_CLEARLY_BETTER = 0.995


def audited(trial: Pass, plain: LookAhead, watch: Watch) -> LookAhead:
    """The policy of `trial`, with `plain`'s values for the branches that they serve better.

    A regression on its own estimates can go astray, so the two are tried on the same luck.
    """
    learned = trial.policy
    plain = replace(plain, usual_price=learned.usual_price, usual_premium=learned.usual_premium)
    for _ in range(_SETTLING_PASSES):
        price = np.stack([step.price for step in replace(trial, policy=plain).steps(watch)])
        price[0] = learned.usual_price[0]
        plain = replace(plain, usual_price=(plain.usual_price + price) / 2)
    price = np.maximum(plain.usual_price, learned.usual_price)
    plain_score = _score(replace(trial, policy=plain), price, watch)
    astray = (plain_score < _CLEARLY_BETTER * _score(trial, price, watch))[:, None]
    return replace(
        learned,
        coefficients=np.where(astray, plain.coefficients, learned.coefficients),
        usual_price=np.where(astray, plain.usual_price, learned.usual_price),
    )


def _score(trial: Pass, price: Floats, watch: Watch) -> Floats:
    """`[branch]`: the mean cost and end charge, and any miss of the target at `price`."""
    problem, layout, score = trial.problem, trial.layout, np.zeros(len(trial.target))
    for step in trial.steps(watch):
        score += step.spend(layout).mean(axis=0) * (1 + trial.policy.usual_premium[step.year])
        if step.year == problem.years - 1:
            action = work_of(layout, step.candidates, step.picks.item)
            last = advance(problem, trial.luck, step.year, step.cell, action)
            left = problem.end_charge_per_m2[last]
            score += problem.sum_by_branch(left.mean(axis=0) * problem.area_m2)
        if step.year:
            missed = loads_of(layout, step.candidates, step.picks.item).mean(axis=0) - trial.target
            score += (price[step.year] * np.maximum(missed, 0.0)).sum(axis=1)
    return score
