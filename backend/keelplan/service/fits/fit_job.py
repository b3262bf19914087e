"""A fit job, and the fit that other jobs begin with when their snapshot has no model."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.deterioration.model import Model
from keelplan.files.model_json import model_to_dict
from keelplan.planning.scenario import Scenario
from keelplan.service.airports.service import lock_airport
from keelplan.service.airports.tables import AirportRow
from keelplan.service.jobs.inputs import Sources
from keelplan.service.jobs.kind import Done, Json, Task
from keelplan.service.jobs.snapshot import Snapshot
from keelplan.service.scenarios.documents import actions_digest, add_fitted_model
from keelplan.service.scenarios.tables import ModelRow

FITTING = "Fitting the model"
FITTED = 0.1
"""The progress, after its fit, of a job that goes on to plan."""


def run(task: Task) -> Done:
    snapshot = Snapshot.from_bytes(task.inputs)
    model = model_for(task, snapshot, share=0.95)

    def store(session: Session) -> Json:
        kept = keep_model(session, task, snapshot.scenario, model, task.options["name"])
        return {"model_id": kept.id}

    return Done(model_to_dict(model), store)


def model_for(task: Task, snapshot: Snapshot, share: float = FITTED) -> Model:
    """`share` is the part of the job's progress that a fit stands for."""
    if snapshot.model:
        return snapshot.model
    from keelplan.deterioration.fit import fit  # statsmodels takes a second to load

    options = task.options["fit"]
    task.report(0.0, FITTING)
    return fit(
        snapshot.network,
        snapshot.scenario.min_pci,
        snapshot.scenario.actions,
        method=options["method"],
        prior=snapshot.prior or options["prior"],
        usual_prior=snapshot.scenario.prior,
        covariates=options["covariates"],
        shape_covariates=options["shape_covariates"],
        search=options["search"],
        progress=lambda done: task.report(share * done, FITTING),
    )


def keep_model(
    session: Session, task: Task, scenario: Scenario, model: Model, name: str | None = None
) -> ModelRow:
    """Store a fit as the airport's, unless the newest fit is the very same."""
    airport = session.get_one(AirportRow, task.airport_id)
    lock_airport(session, airport)
    revision = Sources(**task.options["sources"]).records_revision
    actions = actions_digest(scenario)
    fits = select(ModelRow).filter_by(
        airport_id=airport.id, fitted_revision=revision, fitted_actions=actions
    )
    newest = session.scalar(fits.order_by(ModelRow.id.desc()).limit(1))
    if newest and name in (None, newest.name) and newest.document == model_to_dict(model):
        return newest
    return add_fitted_model(session, airport, model, revision, name, actions)
