"""A plan job: the first year, then chunks of runs across the workers, then the summary."""

from dataclasses import fields, replace

from sqlalchemy.orm import Session

from keelplan.files.plan_json import plan_to_dict
from keelplan.planning.options import Options
from keelplan.planning.planner import prepare, summarise
from keelplan.planning.result import Plan
from keelplan.planning.running.processes import SIMULATING
from keelplan.planning.simulation.batch import Batch
from keelplan.planning.simulation.chunks import next_chunks, simulate
from keelplan.planning.simulation.prepared import Prepared
from keelplan.planning.watch import Watch
from keelplan.service.fits.fit_job import FITTED, keep_model, model_for
from keelplan.service.jobs.inputs import Sources
from keelplan.service.jobs.kind import Done, Json, Split, Task
from keelplan.service.jobs.snapshot import Snapshot
from keelplan.service.plans.parts import cut, without_futures
from keelplan.service.plans.storing import add_plan

PREPARED, SIMULATED = 0.3, 0.97
"""The job's progress at the end of each stage."""


def run(task: Task) -> Done | Split:
    prepared: Prepared = task.state or _prepare(task)
    chunks = next_chunks(prepared, task.outputs)
    if not chunks:
        return _finish(task, prepared)
    progress = (_progress(prepared, chunks[0].start), _progress(prepared, chunks[-1].stop))
    task.publish(_so_far(summarise(prepared, task.outputs)))
    return Split(prepared, chunks, SIMULATING, progress)


def run_chunk(task: Task, runs: range) -> Batch:
    return simulate(task.state, runs)


def preview(task: Task) -> Json:
    return _so_far(summarise(task.state, task.outputs))


def planner_options(task: Task) -> Options:
    names = {field.name for field in fields(Options)}
    return Options(**{name: value for name, value in task.options.items() if name in names})


def watch_of(task: Task, start: float, end: float) -> Watch:
    """Reports the engine's progress as that stretch of the job's."""
    return Watch(lambda stage, done: task.report(start + (end - start) * done, stage))


def _prepare(task: Task) -> Prepared:
    snapshot = Snapshot.from_bytes(task.inputs)
    model = model_for(task, snapshot)
    return prepare(
        snapshot.network,
        snapshot.scenario,
        model,
        planner_options(task),
        watch_of(task, FITTED, PREPARED),
        on_first_year=lambda plan: task.publish(_so_far(plan)),
    )


def _progress(prepared: Prepared, runs: int) -> float:
    return PREPARED + (SIMULATED - PREPARED) * runs / prepared.options.runs


def _so_far(plan: Plan) -> Json:
    return plan_to_dict(without_futures(plan))


def _finish(task: Task, prepared: Prepared) -> Done:
    task.report(None, "Summing up")
    plan = summarise(prepared, task.outputs)
    snapshot, document = Snapshot.from_bytes(task.inputs), plan_to_dict(plan)
    parts = cut(plan, document, snapshot.network, prepared.model)

    def store(session: Session) -> Json:
        sources = Sources(**task.options["sources"])
        if sources.keep_fit:
            kept = keep_model(session, task, snapshot.scenario, prepared.model)
            sources = replace(sources, model_id=kept.id, model_name=kept.name)
        row = add_plan(session, task, plan, snapshot.scenario, sources, parts)
        return {"plan_id": row.id, "model_id": row.model_id}

    return Done(document, store)
