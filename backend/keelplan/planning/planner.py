"""Plan in one call, or in three stages that separate processes can share."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from keelplan.deterioration.model import Model
from keelplan.network.records import Network
from keelplan.planning.explain.reasons import rank_inspections, reasons_for
from keelplan.planning.explain.summary import plan_of
from keelplan.planning.explain.value_reasons import value_reasons
from keelplan.planning.options import DEFAULT_OPTIONS, Options
from keelplan.planning.problem.build import build_problem
from keelplan.planning.result import Plan
from keelplan.planning.rules.rivals import with_rivals
from keelplan.planning.running.methods import decide, looks_ahead
from keelplan.planning.running.processes import SimulationPool
from keelplan.planning.scenario import Scenario
from keelplan.planning.simulation.batch import Batch
from keelplan.planning.simulation.chunks import CHUNK_RUNS, counted, next_chunks, simulate
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.simulation.statistics import run_closest_to_mean
from keelplan.planning.watch import UNWATCHED, Watch

__all__ = ["plan", "prepare", "simulate", "summarise"]

_SMALL_FACILITY_YEARS = 100_000
"""So few are simulated in about the time that a helper takes to start."""
_LITERAL_SLOWDOWN = 300


def plan(
    network: Network,
    scenario: Scenario,
    model: Model,
    options: Options = DEFAULT_OPTIONS,
    watch: Watch = UNWATCHED,
    workers: int = 1,
) -> Plan:
    """Solve the first year and simulate the futures. `workers` never changes the result."""
    with SimulationPool(_helpers_worth_starting(network, scenario, options, workers)) as pool:
        prepared = prepare(network, scenario, model, options, watch)
        batches = pool.simulate_all(prepared, watch)
    return summarise(prepared, batches)


def prepare(
    network: Network,
    scenario: Scenario,
    model: Model,
    options: Options = DEFAULT_OPTIONS,
    watch: Watch = UNWATCHED,
    on_first_year: Callable[[Plan], None] | None = None,
) -> Prepared:
    """Solve the first year and freeze the policy for the later ones.

    `on_first_year` gets the plan so far as soon as the first year is known.
    """
    problem, warnings = build_problem(network, scenario, model)

    def labelled(prepared: Prepared) -> Prepared:
        return replace(
            prepared,
            simulated_data=network.simulated or model.simulated,
            warnings=(*model.warnings, *warnings, *prepared.warnings),
        )

    def announce(prepared: Prepared) -> None:
        if on_first_year:
            on_first_year(plan_of(labelled(prepared), (), None, complete=False))

    watch.report("Solving the first year", 0.0)
    prepared = decide(problem, model, options, watch, announce)
    return labelled(with_rivals(_with_advice(prepared, watch), watch))


def summarise(prepared: Prepared, batches: Iterable[Batch] = ()) -> Plan:
    """The plan from the batches so far: in any order, with repeats, or none at all."""
    batches = counted(prepared, batches)
    complete = not next_chunks(prepared, batches)
    typical = _typical(prepared, batches) if complete and batches else None
    return plan_of(prepared, batches, typical, complete=complete)


def _helpers_worth_starting(
    network: Network, scenario: Scenario, options: Options, workers: int
) -> int:
    literal = options.method == "paper" and not looks_ahead(scenario, options)
    size = len(network.facilities) * scenario.years * options.runs
    if size * (_LITERAL_SLOWDOWN if literal else 1) < _SMALL_FACILITY_YEARS:
        return 0
    chunks = options.runs if literal else math.ceil(options.runs / CHUNK_RUNS)
    return max(min(workers, chunks) - 1, 0)


def _with_advice(prepared: Prepared, watch: Watch) -> Prepared:
    watch.report("Weighing the other choices", 0.0)
    problem, outlook = prepared.problem, prepared.outlook
    if (grounds := outlook.grounds) and outlook.alternatives:
        return replace(
            prepared,
            reasons=tuple(value_reasons(problem, outlook.action, outlook.alternatives, grounds)),
            inspections=rank_inspections(problem, outlook.action, grounds.cost_per_m2),
        )
    from keelplan.planning.fast.what_if import WhatIf  # Numba is slow to load

    what_if = WhatIf(problem, outlook, prepared.options, watch)
    target = prepared.risk.target if prepared.risk else None
    alternatives = outlook.alternatives or what_if.alternatives()
    return replace(
        prepared,
        reasons=tuple(reasons_for(problem, outlook.action, alternatives, target)),
        inspections=rank_inspections(problem, outlook.action, what_if.cost_per_m2()),
    )


def _typical(prepared: Prepared, batches: list[Batch]) -> Batch:
    """Batches keep counts and no single run, so the one closest to the mean is simulated again."""
    run = run_closest_to_mean(prepared.problem, batches)
    alone = range(run, run + 1)
    kept = next((batch for batch in batches if batch.runs == alone), None)
    return kept or simulate(replace(prepared, rivals=()), alone)
