"""One branch's decision at given prices on money, to a proven bound (Benders' method).

It chooses against the cuts, adds the cut from that choice's own future, and chooses again.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.planning.fast.branch_future import BranchFuture
from keelplan.planning.fast.kernels.action_table import ActionTable
from keelplan.planning.fast.kernels.branch_choice import Effort, choose_for_branches
from keelplan.planning.fast.library import Library
from keelplan.planning.fast.openings import open_to
from keelplan.planning.problem.problem import Position

WIDTHS = (256, 16_384)
_ROUNDS = 40
_BEAM_STEPS = 2_000_000
"""The most items times width, which bounds the time and memory of one search."""
_CUTS_AT_ONCE = 24


@dataclass(frozen=True, slots=True)
class BranchAnswer:
    action: Ints
    future: BranchFuture
    value: float
    bound: float


def thorough(width: int, facilities: int, tolerance_per_m2: float) -> Effort:
    width = max(min(width, _BEAM_STEPS // facilities), 2)
    return Effort(int(width), _CUTS_AT_ONCE, float(tolerance_per_m2))


def best_for_branch(
    library: Library,
    position: Position,
    table: ActionTable,
    branch: int,
    price: Floats,
    slack: float,
    late: Callable[[], bool],
) -> BranchAnswer:
    """The best actions to within `slack`. The library has a kind for each branch."""
    problem, layout, market = library.problem, library.layout, library.market(price)
    area, part = problem.branch_area_m2[branch], layout.part(branch)
    slack = max(slack, 1e-9 * area * layout.renewal_cost)
    trial, span = table.allowed.argmax(axis=1), np.zeros((branch + 1, 2), dtype=np.int64)
    tried: dict[bytes, tuple[float, Ints, BranchFuture]] = {}
    bound, widths = -np.inf, list(WIDTHS)
    for _ in range(_ROUNDS):
        cuts = np.array(market.cuts[branch])
        span[branch, 1] = len(cuts)
        effort = thorough(widths[0], len(trial[part]), 0.5 * slack / area)
        found = choose_for_branches(
            table, np.array([branch]), cuts, span, price[0], np.inf, effort, trial
        )
        bound, action = max(bound, found[1, 0]), trial[part].copy()
        if action.tobytes() in tried:
            widths.pop(0)
        else:
            opening = open_to(problem, layout, position, branch, action)
            guess = market.state_prices[branch][-1]
            future = BranchFuture(problem, layout, position.year, branch, opening, guess)
            future.solve(price, 0.0, 0.2 * slack / area)
            library.add(branch, price, future.state_price.copy())
            # A strict table weighs this year's excess more than the future does.
            value = max(future.course().value(price, layout.standards.penalty), found[0, 0])
            tried[action.tobytes()] = value, action, future
        value, action, future = min(tried.values(), key=lambda entry: entry[0])
        if value - bound <= slack or not widths or late():
            break
    return BranchAnswer(action, future, value, float(bound))
