"""Plan in one call, or in three stages that separate processes can share."""

from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import replace
from threading import Event

from keelplan.deterioration.model import Model
from keelplan.network.records import Network
from keelplan.planning.batch import Batch, batch_of, tally_of
from keelplan.planning.build import build_problem
from keelplan.planning.chunks import counted, next_chunks
from keelplan.planning.inspections import rank_inspections
from keelplan.planning.methods import decide
from keelplan.planning.options import Options
from keelplan.planning.policies.rivals import with_rivals
from keelplan.planning.prepared import Prepared
from keelplan.planning.reasons import reasons_for
from keelplan.planning.result import Plan
from keelplan.planning.scenario import Scenario
from keelplan.planning.simulation import draw_luck, run_futures, with_drawn_models
from keelplan.planning.statistics import run_closest_to_mean
from keelplan.planning.summary import plan_of
from keelplan.planning.watch import UNWATCHED, Watch

DEFAULT_OPTIONS = Options()
SIMULATING = "Simulating futures"
_POLL_SECONDS = 0.1


def plan(
    network: Network,
    scenario: Scenario,
    model: Model,
    options: Options = DEFAULT_OPTIONS,
    watch: Watch = UNWATCHED,
    workers: int = 1,
) -> Plan:
    """Solve the first year and simulate the futures. `workers` never changes the result."""
    prepared = prepare(network, scenario, model, options, watch)
    return summarise(prepared, simulate_all(prepared, watch, workers))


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


def simulate(prepared: Prepared, runs: range, watch: Watch = UNWATCHED) -> Batch:
    """Simulate one of the chunks that `next_chunks` gives."""
    problem = prepared.problem
    luck = draw_luck(problem, prepared.options.seed, runs)
    if prepared.options.fit_uncertainty:
        luck = with_drawn_models(luck, problem, prepared.model, prepared.options.seed, runs)
    rivals = tuple(
        tally_of(problem, run_futures(problem, rival, luck, watch)) for rival in prepared.rivals
    )
    return batch_of(problem, runs, run_futures(problem, prepared.strategy, luck, watch), rivals)


def simulate_all(prepared: Prepared, watch: Watch = UNWATCHED, workers: int = 1) -> list[Batch]:
    """Every chunk that the plan needs. Threads share the work, as the solvers release the GIL."""
    batches: list[Batch] = []
    ended = Event()
    with ThreadPoolExecutor(workers) as pool:
        try:
            while chunks := next_chunks(prepared, batches):
                if prepared.options.precision is not None:
                    chunks = chunks[:workers]
                stoppable = Watch(cancelled=ended.is_set)
                waiting = {pool.submit(simulate, prepared, chunk, stoppable) for chunk in chunks}
                while waiting:
                    runs_done = sum(len(batch.runs) for batch in batches)
                    watch.report(SIMULATING, runs_done / prepared.options.runs)
                    done, waiting = wait(waiting, _POLL_SECONDS, FIRST_COMPLETED)
                    batches.extend(future.result() for future in done)
        finally:
            ended.set()
            pool.shutdown(cancel_futures=True)
    return batches


def summarise(prepared: Prepared, batches: Iterable[Batch] = ()) -> Plan:
    """The plan from the batches so far: in any order, with repeats, or none at all."""
    batches = counted(prepared, batches)
    complete = not next_chunks(prepared, batches)
    typical = _typical(prepared, batches) if complete and batches else None
    return plan_of(prepared, batches, typical, complete=complete)


def _with_advice(prepared: Prepared, watch: Watch) -> Prepared:
    from keelplan.planning.fast.what_if import WhatIf  # Numba is slow to load

    watch.report("Weighing the other choices", 0.0)
    problem, outlook = prepared.problem, prepared.outlook
    what_if = WhatIf(problem, outlook, prepared.options, watch)
    alternatives = outlook.alternatives or what_if.alternatives()
    return replace(
        prepared,
        reasons=tuple(reasons_for(problem, outlook.action, alternatives)),
        inspections=rank_inspections(problem, what_if.cost_per_m2()),
    )


def _typical(prepared: Prepared, batches: list[Batch]) -> Batch:
    """Batches keep counts and no single run, so the one closest to the mean is simulated again."""
    run = run_closest_to_mean(batches)
    alone = range(run, run + 1)
    kept = next((batch for batch in batches if batch.runs == alone), None)
    return kept or simulate(replace(prepared, rivals=()), alone)
