"""Which method decides a plan's work."""

from collections.abc import Callable

from keelplan.deterioration.model import Model
from keelplan.planning.options import Options
from keelplan.planning.problem.problem import Problem
from keelplan.planning.scenario import Scenario
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.watch import Watch


def looks_ahead(scenario: Scenario, options: Options) -> bool:
    """The paper's program sees no score, no chance of breach and no later whole-branch work."""
    beyond_it = scenario.whole_branch or scenario.max_breach_chance is not None
    return scenario.goal == "best_condition" or (options.method == "auto" and beyond_it)


def decide(
    problem: Problem,
    model: Model,
    options: Options,
    watch: Watch,
    announce: Callable[[Prepared], None] = lambda _: None,
) -> Prepared:
    """The first year and the policy that follows. `announce` hears once the first is known.

    Each method loads its own solver, as either takes a good part of a second.
    """
    if problem.seeks_condition:
        from keelplan.planning.look_ahead.best_condition import prepare_best_condition

        return prepare_best_condition(problem, model, options, watch, announce)
    if options.method == "paper":
        from keelplan.planning.sno.literal import prepare_literally

        return prepare_literally(problem, model, options, watch, announce)
    if looks_ahead(problem.scenario, options):
        from keelplan.planning.look_ahead.method import prepare_look_ahead

        return prepare_look_ahead(problem, model, options, watch, announce)
    from keelplan.planning.fast.method import prepare_fast

    return prepare_fast(problem, model, options, watch, announce)
