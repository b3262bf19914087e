"""A strategy's record branch by branch, so that each branch can take the policy that suits it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from keelplan.arrays import Flags, Floats, Ints
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.futures import Futures, Luck, run_futures
from keelplan.planning.simulation.policy import Strategy
from keelplan.planning.simulation.statistics import NOISE, mean_error, total
from keelplan.planning.watch import Watch

_MARGIN_CREDIT = 1.3
_FACILITY_RUNS_AT_ONCE = 100_000


@dataclass(frozen=True, slots=True)
class Record:
    """Means over some runs. Every array starts with `[branch]`."""

    spend: Floats
    """`[branch, year]`, in each year's money."""
    end_charge: Floats
    share: Floats
    """`[branch, year, state]`."""
    load: Floats
    """`[branch, year, standard]`: the chance of breach or, with no such target, the shares."""
    load_error: Floats

    def objective(self, problem: Problem) -> Floats:
        """`[branch]`."""
        return np.asarray((self.spend * problem.discount[:-1]).sum(axis=1) + self.end_charge)

    def excess(self, problem: Problem, errors: float) -> Floats:
        """How far the load is past its limit, if it lay this many standard errors higher."""
        return problem.excess(self.load + errors * self.load_error)


def tolerance(problem: Problem) -> float:
    """The standard errors of a miss that is put down to luck.

    A chance is tuned with a margin, so less of it is forgiven: about what the worst of so many
    branch-years would show, less part of that margin.
    """
    if problem.scenario.max_breach_chance is None:
        return NOISE
    worst = np.sqrt(2 * np.log(len(problem.branches) * problem.years))
    return float(np.clip(worst - _MARGIN_CREDIT, 1.0, NOISE))


def record_of(problem: Problem, strategy: Strategy, luck: Luck, watch: Watch) -> Record:
    runs = len(luck.start_cell)
    size = max(_FACILITY_RUNS_AT_ONCE // len(problem.area_m2), 1)
    parts = (
        Luck(luck.start_cell[first : first + size], luck.draw[:, first : first + size])
        for first in range(0, runs, size)
    )
    return _mean(
        [_sums(problem, run_futures(problem, strategy, part, watch)) for part in parts], runs
    )


def record_from(problem: Problem, futures: Futures) -> Record:
    return _mean([_sums(problem, futures)], futures.spend.shape[1])


def _mean(sums: Sequence[list[Floats]], runs: int) -> Record:
    spend, end_charge, share, load, squares = (total(own) / runs for own in zip(*sums, strict=True))
    return Record(spend, end_charge, share, load, mean_error(load, squares, runs))


def _sums(problem: Problem, futures: Futures) -> list[Floats]:
    spend = np.empty((len(problem.branches), problem.years))
    for year, action in enumerate(futures.action):
        cost = problem.work_cost(year, problem.priced_at(year, futures.cell[year]), action)
        spend[:, year] = problem.sum_by_branch(cost.sum(axis=0))
        if closure := problem.closure_price[year]:
            spend[:, year] += problem.closed(action).sum(axis=0) * closure
    end_charge = problem.end_charge_per_m2[futures.cell[-1]].sum(axis=0) * problem.area_m2
    load: Floats | Flags = futures.share
    if problem.scenario.max_breach_chance is not None:
        load = problem.breaches(futures.share)[..., None]
    by_year = (futures.share, load, load * load)
    summed = (values.sum(axis=1, dtype=float).transpose(1, 0, 2) for values in by_year)
    return [spend, problem.sum_by_branch(end_charge), *summed]


def spliced(records: Sequence[Record], choice: Ints) -> Record:
    """Each branch's part of the record that `choice[branch]` names."""
    branches = np.arange(len(choice))
    return Record(
        *(
            np.stack([getattr(record, field.name) for record in records])[choice, branches]
            for field in fields(Record)
        )
    )


def best_by_branch(
    problem: Problem, records: Sequence[Record], errors: Sequence[float], *, together: bool = False
) -> Ints:
    """`[branch]`: the cheapest record that meets the standards or, if none does, misses them least.

    Each record's loads are taken to lie its number of standard `errors` higher. A budget ties the
    branches together, so then they all take the same.
    """
    missed = np.stack([_missed(problem, r, e) for r, e in zip(records, errors, strict=True)], 1)
    keys = np.concatenate([[np.stack([r.objective(problem) for r in records])], missed])
    if together or problem.has_budget:
        keys = np.broadcast_to(keys.sum(axis=-1, keepdims=True), keys.shape)
    return np.asarray(np.lexsort(keys.transpose(0, 2, 1))[:, 0])


def _missed(problem: Problem, record: Record, errors: float) -> Floats:
    """`[standard, branch]`, the gravest last: excess area by state, or squared excess chance."""
    excess = record.excess(problem, errors)
    if problem.scenario.max_breach_chance is not None:
        return np.asarray((excess**2).sum(axis=1).T)
    return np.asarray(excess.sum(axis=1).T * problem.branch_area_m2)
