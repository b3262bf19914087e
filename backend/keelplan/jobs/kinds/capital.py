"""A job that packages a plan's major work into a capital programme."""

from pydantic import TypeAdapter

from keelplan.jobs.kind import Done, Task
from keelplan.jobs.kinds.fit import FITTED, model_for
from keelplan.jobs.kinds.plan import planner_options, watch_of
from keelplan.jobs.snapshot import Snapshot
from keelplan.planning.capital.programme import capital_programme
from keelplan.planning.capital.result import CapitalProgramme


def run(task: Task) -> Done:
    snapshot = Snapshot.from_bytes(task.inputs)
    model, watch = model_for(task, snapshot), watch_of(task, FITTED, 0.9)
    programme = capital_programme(
        snapshot.network, snapshot.scenario, model, planner_options(task), watch
    )
    return Done(TypeAdapter(CapitalProgramme).dump_python(programme, mode="json"))
