"""The kinds of job. `keelplan.jobs.kind` says what a kind's module provides."""

import importlib
from types import ModuleType

KINDS = {
    "fit": "keelplan.jobs.kinds.fit",
    "plan": "keelplan.jobs.kinds.plan",
    "import": "keelplan.imports.job",
}


def load_kind(name: str) -> ModuleType:
    return importlib.import_module(KINDS[name])
