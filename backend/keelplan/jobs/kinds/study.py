"""A job that runs one of the engine's studies, named by its kind."""

from keelplan.files.study_json import study_to_dict
from keelplan.jobs.kind import Done, Task
from keelplan.jobs.kinds.fit import FITTED, model_for
from keelplan.jobs.kinds.plan import planner_options, watch_of
from keelplan.jobs.snapshot import Snapshot
from keelplan.planning.studies.catalogue import STUDIES


def run(task: Task) -> Done:
    snapshot = Snapshot.from_bytes(task.inputs)
    model = model_for(task, snapshot)
    study = STUDIES[task.kind](
        snapshot.network,
        snapshot.scenario,
        model,
        planner_options(task),
        watch_of(task, FITTED, 0.97),
        **task.options["arguments"],
    )
    return Done(study_to_dict(study))
