"""How a plan stands against `max_breach_chance`."""

from collections.abc import Iterator

import numpy as np

from keelplan.notices import Notice
from keelplan.planning.arrays import Flags, Floats
from keelplan.planning.policies.record import Record, tolerance
from keelplan.planning.policies.result import RiskShortfall, RiskTarget
from keelplan.planning.problem import SHARE_TOLERANCE, Problem


def risk_of(problem: Problem, record: Record, tuned_to: float, runs: int) -> RiskTarget | None:
    if (target := problem.scenario.max_breach_chance) is None:
        return None
    missed = record.excess(problem, -tolerance(problem)).any()
    over = np.argwhere(record.excess(problem, 0.0)[..., 0]).tolist() if missed else []
    return RiskTarget(
        target=target,
        tuned_to=tuned_to,
        reached=not missed,
        worst_chance=float(record.load.max()),
        checking_runs=runs,
        shortfalls=tuple(
            RiskShortfall(
                problem.branches[branch],
                problem.scenario.start_year + year,
                float(record.load[branch, year, 0]),
            )
            for branch, year in over
        ),
    )


def risk_warnings(risk: RiskTarget | None) -> Iterator[Notice]:
    if risk and not risk.reached:
        worst = max(risk.shortfalls, key=lambda shortfall: shortfall.chance)
        yield Notice(
            "risk_out_of_reach",
            f"No policy was found that holds the chance of breach to {risk.target:.1%}. The best "
            f"misses it in {len(risk.shortfalls):,} branch-years, and reaches {worst.chance:.1%} "
            f"on {worst.branch} in {worst.year}. Raise the budget or the target, or forbid less "
            "work.",
            column="max_breach_chance",
        )


def states_at_risk(problem: Problem, share: Floats, risk: RiskTarget) -> Flags:
    """`[branch, year, state]`: where the target is missed, the state that most fills its limit."""
    number = {name: index for index, name in enumerate(problem.branches)}
    limit = problem.max_share[:, None]
    fullest = np.where(limit < 1, share / (limit + SHARE_TOLERANCE), -1.0).argmax(axis=-1)
    over = np.zeros(share.shape, dtype=bool)
    for shortfall in risk.shortfalls:
        at = number[shortfall.branch], shortfall.year - problem.scenario.start_year
        over[*at, fullest[at]] = True
    return over
