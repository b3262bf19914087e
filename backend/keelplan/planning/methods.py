"""Which method decides a plan's work, and what it is compared with."""

from collections.abc import Callable

from keelplan.deterioration.model import Model
from keelplan.planning.options import Options
from keelplan.planning.policy import Strategy
from keelplan.planning.prepared import Prepared
from keelplan.planning.problem import Problem
from keelplan.planning.sno.literal import LiteralPolicy, solve_literally
from keelplan.planning.watch import Watch


def decide(
    problem: Problem,
    model: Model,
    options: Options,
    watch: Watch,
    announce: Callable[[Prepared], None],
) -> Prepared:
    """The first year and the policy that follows. `announce` hears once the first is known."""
    policy = LiteralPolicy(options.gap, options.time_limit_seconds)
    outlook = solve_literally(problem, problem.start, policy.gap, policy.time_limit_seconds, watch)
    prepared = Prepared(problem, model, options, outlook, Strategy("paper", outlook.action, policy))
    announce(prepared)
    return prepared
