"""A job that fits on the records before a date, and scores the forecasts on those after it."""

from dataclasses import asdict
from datetime import date

from keelplan.deterioration.backtest import backtest
from keelplan.service.jobs.kind import Done, Task
from keelplan.service.jobs.snapshot import Snapshot


def run(task: Task) -> Done:
    snapshot, options = Snapshot.from_bytes(task.inputs), task.options
    result = backtest(
        snapshot.network,
        snapshot.scenario.min_pci,
        snapshot.scenario.actions,
        cutoff=_day(options["cutoff"]),
        scored_from=_day(options["scored_from"]),
        prior=snapshot.prior or options["fit"]["prior"],
        usual_prior=snapshot.scenario.prior,
        covariates=options["fit"]["covariates"],
        progress=lambda done: task.report(done, "Fitting on the earlier records"),
    )
    return Done(asdict(result))


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None
