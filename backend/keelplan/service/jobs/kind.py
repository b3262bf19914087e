"""What a kind of job provides.

A kind is a module that its domain's `JOB_KINDS` names, imported only where the work is done, with

    def run(task: Task) -> Done | Split

A kind that returns `Split` also has `run_chunk(task, chunk) -> object`. Once every chunk has ended
`run` is called again, with the state and the chunks' outputs. It may also have
`preview(task) -> Json`, which is called now and then with the outputs so far.

Any of them may be killed at any moment and run again, so only `Done.store` may write. They raise
`InputError` to fail the job with a message for the user.
"""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Protocol

from sqlalchemy.orm import Session

from keelplan.service.domains import domains
from keelplan.service.store.database import Store

Json = Mapping[str, Any]

KINDS = {
    kind: f"{domain.__name__}.{module}"
    for domain in domains()
    for kind, module in getattr(domain, "JOB_KINDS", {}).items()
}


def load_kind(name: str) -> ModuleType:
    return importlib.import_module(KINDS[name])


class Task(Protocol):
    """A job as its kind sees it. The large parts are read when they are first asked for."""

    job_id: int
    kind: str
    airport_id: int
    created_by: str
    options: Json
    store: Store
    """For reading only."""

    @property
    def inputs(self) -> bytes:
        """The snapshot that the job was submitted with."""

    @property
    def state(self) -> Any:
        """That of the last `Split`, or None before the first."""

    @property
    def outputs(self) -> Sequence[Any]:
        """Those of the chunks that have ended, in the order in which they were asked for."""

    def report(self, fraction: float | None, message: str) -> None:
        """Say what is going on and, if it is known, how much of the job is done."""

    def publish(self, preview: Json) -> None:
        """Show a part of the result early."""


@dataclass(frozen=True, slots=True)
class Done:
    result: Json
    store: Callable[[Session], Json | None] | None = None
    """Runs in the transaction that marks the job succeeded, so it takes effect exactly once. What
    it returns, such as the id of a row that it made, becomes the job's `outcome`."""


@dataclass(frozen=True, slots=True)
class Split:
    """Work to share among the workers.

    The state (never None), chunks and outputs are what `planning.simulation.packing` can pack.
    """

    state: Any
    chunks: Sequence[Any]
    message: str
    progress: tuple[float, float] = (0.0, 1.0)
    """The job's progress before the first of these chunks and after the last."""
