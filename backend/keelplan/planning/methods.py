"""Which method decides a plan's work, and what it is compared with."""

from collections.abc import Callable

from keelplan.deterioration.model import Model
from keelplan.planning.options import Options
from keelplan.planning.prepared import Prepared
from keelplan.planning.problem import Problem
from keelplan.planning.watch import Watch


def decide(
    problem: Problem,
    model: Model,
    options: Options,
    watch: Watch,
    announce: Callable[[Prepared], None],
) -> Prepared:
    """The first year and the policy that follows. `announce` hears once the first is known.

    Each method loads its own solver, as either takes a good part of a second.
    """
    if options.method == "paper":
        from keelplan.planning.sno.literal import prepare_literally

        return prepare_literally(problem, model, options, watch, announce)
    from keelplan.planning.fast.method import prepare_fast

    return prepare_fast(problem, model, options, watch, announce)
