"""The condition and risk that a plan leads to, by branch and for the whole airport."""

from dataclasses import dataclass

import numpy as np

from keelplan.planning.result import Plan


@dataclass(frozen=True, slots=True)
class BranchOutlook:
    branch: str
    use: str | None
    area_m2: float
    max_share: tuple[float, ...]
    start_share: tuple[float, ...]
    end_share: tuple[float, ...]
    chances: tuple[float, ...]
    """Of ending each year below standard."""
    worst_chance: float
    worst_year: int


def branch_outlooks(plan: Plan) -> list[BranchOutlook]:
    """The riskiest first. Empty until a future is simulated."""
    if plan.simulation is None:
        return []
    outlooks = []
    for branch in plan.branches:
        chances = plan.simulation.breach_chance[branch.branch]
        outlooks.append(
            BranchOutlook(
                branch.branch,
                branch.use,
                branch.area_m2,
                branch.max_share,
                branch.start_share,
                plan.simulation.state_share[branch.branch][-1],
                chances,
                max(chances),
                plan.years[chances.index(max(chances))],
            )
        )
    return sorted(outlooks, key=lambda one: (-one.worst_chance, -sum(one.chances), -one.area_m2))


def state_shares(plan: Plan, branch: str | None = None) -> list[list[float]]:
    """`[moment, state]`: the share of area at the start, then at the end of each simulated year."""
    chosen = [one for one in plan.branches if branch in (None, one.branch)]
    later = plan.simulation.state_share if plan.simulation else {}
    shares = [(one.start_share, *later.get(one.branch, ())) for one in chosen]
    mean: list[list[float]] = np.average(
        shares, axis=0, weights=[one.area_m2 for one in chosen]
    ).tolist()
    return mean
