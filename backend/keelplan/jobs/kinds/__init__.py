"""The kinds of job. `keelplan.jobs.kind` says what a kind's module provides."""

import importlib
from types import ModuleType

KINDS = {
    "fit": "keelplan.jobs.kinds.fit",
    "backtest": "keelplan.jobs.kinds.backtest",
    "plan": "keelplan.jobs.kinds.plan",
    "risk_frontier": "keelplan.jobs.kinds.study",
    "budget_curve": "keelplan.jobs.kinds.study",
    "least_budget": "keelplan.jobs.kinds.study",
    "delay_cost": "keelplan.jobs.kinds.study",
    "capital_programme": "keelplan.jobs.kinds.capital",
    "import": "keelplan.jobs.kinds.import_",
}


def load_kind(name: str) -> ModuleType:
    return importlib.import_module(KINDS[name])
