"""The fast method from end to end."""

from collections.abc import Callable
from dataclasses import replace

from keelplan.compiled import is_on_disk
from keelplan.deterioration.model import Model
from keelplan.planning.fast.cut_policy import CutPolicy
from keelplan.planning.fast.first_year import solve_first_year
from keelplan.planning.fast.kernels.branch_choice import choose_for_branches
from keelplan.planning.fast.layout import layout_of
from keelplan.planning.fast.loss import measure_loss
from keelplan.planning.fast.training import train
from keelplan.planning.options import Options
from keelplan.planning.problem.problem import Problem
from keelplan.planning.simulation.policy import Strategy
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.watch import Watch


def prepare_fast(
    problem: Problem,
    model: Model,
    options: Options,
    watch: Watch,
    announce: Callable[[Prepared], None],
) -> Prepared:
    if not is_on_disk(choose_for_branches):
        watch.report("Compiling the planner, on first use only", 0.0)
    layout = layout_of(problem)
    outlook, prices = solve_first_year(problem, layout, options, watch)
    strategy = Strategy("fast", outlook.action, CutPolicy(()))
    prepared = Prepared(problem, model, options, outlook, strategy)
    announce(prepared)
    if options.runs == 0:
        return prepared
    policy = train(problem, layout, outlook.action, prices, options.seed, watch)
    strategy = replace(strategy, policy=policy)
    loss = measure_loss(problem, layout, strategy, options, watch)
    return replace(prepared, strategy=strategy, decision_loss=loss)
