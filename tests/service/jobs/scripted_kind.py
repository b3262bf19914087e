"""A kind of job that misbehaves as its options say, to try the machinery without a solver."""

import ctypes
import os
import signal
import time
from pathlib import Path

from keelplan.notices import InputError
from keelplan.service.jobs.kind import Done, Split
from keelplan.service.store.change_log import log_change


def run(task):
    if task.options.get("chunks") and task.state is None:
        return Split({"offset": 100}, list(range(task.options["chunks"])), "Adding")
    _misbehave(task, "run")

    def store(session):
        log_change(session, "stored", "scripted", str(task.job_id))
        _misbehave(task, "store")
        return {"stored": True}

    return Done({"outputs": task.outputs}, store)


def run_chunk(task, number):
    _misbehave(task, f"chunk {number}")
    return task.state["offset"] + number


def _misbehave(task, place):
    """It leaves a line in the file `visits` each time, and waits while the file `hold` exists."""
    if task.options.get("at", "run") != place:
        return
    folder = Path(task.options["folder"])
    with (folder / "visits").open("a") as visits:
        print(os.getpid(), file=visits)
    print("a solver's chatter")
    task.report(0.5, "Half way")
    while (folder / "hold").exists():
        time.sleep(0.05)
    match task.options.get("then"):
        case "die":
            os.kill(os.getpid(), signal.SIGKILL)
        case "hang":
            # Native code that keeps the interpreter's lock, so no Python thread or handler runs.
            ctypes.PyDLL(None).sleep(3600)
        case "refuse":
            raise InputError.single("bad_thing", "Mend the thing.", column="thing")
        case "raise":
            raise KeyError("a secret")
