"""A strategy's runs, gathered from their chunks."""

from collections.abc import Sequence

import numpy as np

from keelplan.planning.batch import Tally
from keelplan.planning.policies.result import Outcome
from keelplan.planning.problem import Problem
from keelplan.planning.statistics import standard_error, total


def merged(tallies: Sequence[Tally]) -> Tally:
    return Tally(
        cost=np.concatenate([tally.cost for tally in tallies]),
        end_charge=np.concatenate([tally.end_charge for tally in tallies]),
        spend=np.concatenate([tally.spend for tally in tallies]),
        breaches=np.concatenate([tally.breaches for tally in tallies]),
        area_share=np.concatenate([tally.area_share for tally in tallies]),
        breach_count=total(tally.breach_count for tally in tallies).astype(np.int64),
        share_sum=total(tally.share_sum for tally in tallies),
    )


def outcome_of(problem: Problem, tally: Tally) -> Outcome:
    runs = len(tally.cost)
    chance = tally.breach_count / runs
    share = np.average(tally.share_sum / runs, axis=0, weights=problem.branch_area_m2)
    return Outcome(
        mean_cost=float(tally.cost.mean()),
        standard_error=standard_error(tally.cost),
        mean_cost_by_year=tuple(tally.spend.mean(axis=0).tolist()),
        breach_rate=float(chance.mean()),
        breach_rate_by_year=tuple(chance.mean(axis=0).tolist()),
        worst_breach_chance=float(chance.max()),
        state_share=tuple(share.mean(axis=0).tolist()),
        state_share_by_year=tuple(map(tuple, share.tolist())),
        mean_end_charge=float(tally.end_charge.mean()),
    )
