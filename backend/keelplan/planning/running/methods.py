"""Which method decides a plan's work, and having the methods compiled."""

from collections.abc import Callable
from dataclasses import replace

from keelplan.compiled import is_on_disk
from keelplan.deterioration.model import Model
from keelplan.deterioration.published import TABLE_4
from keelplan.network.records import Facility, Network
from keelplan.planning.fast.kernels.branch_choice import choose_for_branches
from keelplan.planning.options import Options
from keelplan.planning.problem.build import build_problem
from keelplan.planning.problem.problem import Problem
from keelplan.planning.scenario import Scenario
from keelplan.planning.simulation.chunks import simulate
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.watch import UNWATCHED, Watch


def looks_ahead(scenario: Scenario, options: Options) -> bool:
    """The paper's program sees neither a chance of breach nor later whole-branch work."""
    beyond_it = scenario.whole_branch or scenario.max_breach_chance is not None
    return options.method == "auto" and beyond_it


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
    if options.method == "paper":
        from keelplan.planning.sno.literal import prepare_literally

        return prepare_literally(problem, model, options, watch, announce)
    if looks_ahead(problem.scenario, options):
        from keelplan.planning.look_ahead.method import prepare_look_ahead

        return prepare_look_ahead(problem, model, options, watch, announce)
    from keelplan.planning.fast.method import prepare_fast

    return prepare_fast(problem, model, options, watch, announce)


def warm_up() -> None:
    network = Network(
        tuple(Facility(n, "branch", "APC", 1000.0, state=1, age_in_state=5) for n in "ab")
    )
    scenario = Scenario(2000, years=3, budget=70_000.0)
    for one in (scenario, replace(scenario, max_breach_chance=0.2)):
        problem, _ = build_problem(network, one, TABLE_4)
        simulate(decide(problem, TABLE_4, Options(runs=1), UNWATCHED), range(1))


def load_if_compiled() -> None:
    if is_on_disk(choose_for_branches):
        warm_up()


if __name__ == "__main__":
    warm_up()
