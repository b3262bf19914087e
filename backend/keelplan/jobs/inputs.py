"""Chooses the scenario and the model for a job, and takes the snapshot."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.airports.network import load_network
from keelplan.airports.tables import AirportRow
from keelplan.deterioration.model import Model
from keelplan.files.model_json import model_from_dict
from keelplan.files.scenario_document import scenario_from_dict
from keelplan.jobs.schemas import FitOptions, ModelChoice, Reference
from keelplan.jobs.snapshot import Snapshot
from keelplan.jobs.tables import JobRow
from keelplan.planning.scenario import Scenario
from keelplan.refusals import Conflict
from keelplan.scenarios.documents import default_scenario
from keelplan.scenarios.service import find_default, get_document
from keelplan.scenarios.tables import ModelRow, ScenarioRow


@dataclass(frozen=True, slots=True)
class Sources:
    """Where a snapshot's parts came from. It is kept in the job's options, as `sources`."""

    records_revision: int
    scenario_name: str
    scenario_id: int | None = None
    model_name: str | None = None
    model_id: int | None = None
    keep_fit: bool = False
    """A model that the job fits is stored as the airport's."""


@dataclass(frozen=True, slots=True)
class Inputs:
    snapshot: Snapshot
    sources: Sources
    fit: FitOptions | None = None
    """How to fit a model, if the snapshot has none."""

    @property
    def options(self) -> dict[str, Any]:
        return {"sources": asdict(self.sources), "fit": self.fit and self.fit.model_dump()}


def records_and_scenario(session: Session, airport: AirportRow, scenario: Reference) -> Inputs:
    chosen, name, row_id = _scenario(session, airport, scenario)
    network = load_network(session, airport)
    if not network.facilities:
        message = f"{airport.code} has no facilities yet. Import its records first."
        raise Conflict.single("no_facilities", message)
    # The revision was read before the records, so a plan may seem outdated but never too fresh.
    usual_states = chosen.min_pci == default_scenario(session, airport).min_pci
    sources = Sources(airport.revision, name, row_id, keep_fit=usual_states)
    return Inputs(Snapshot(network, chosen), sources)


def with_fit(session: Session, airport: AirportRow, inputs: Inputs, fit: FitOptions) -> Inputs:
    min_pci = inputs.snapshot.scenario.min_pci
    prior = _pooled_prior(session, airport, min_pci) if fit.prior == "pooled" else None
    return replace(inputs, snapshot=replace(inputs.snapshot, prior=prior), fit=fit)


def with_model(session: Session, airport: AirportRow, choice: ModelChoice) -> Inputs:
    """The model asked for; else the default; else, or if that is a stale fit, a fresh fit."""
    inputs = records_and_scenario(session, airport, choice.scenario)
    if isinstance(choice.model, dict):
        return _using(inputs, model_from_dict(choice.model), "Given with the request", None)
    if choice.model is not None:
        row = get_document(session, ModelRow, airport, choice.model)
        return _using(inputs, model_from_dict(row.document), row.name, row.id)
    default = None if choice.refit else find_default(session, ModelRow, airport)
    if default:
        model = model_from_dict(default.document)
        if default.fitted_revision is None or _is_current(default, model, inputs, choice):
            return _using(inputs, model, default.name, default.id)
    fit = last_fit_options(session, airport)
    if choice.fit_method and choice.fit_method != fit.method:
        fit = FitOptions(method=choice.fit_method)
        inputs = replace(inputs, sources=replace(inputs.sources, keep_fit=False))
    return with_fit(session, airport, inputs, fit)


def last_fit_options(session: Session, airport: AirportRow) -> FitOptions:
    """A refit keeps the choices that the airport last made."""
    fits = select(JobRow.options).filter_by(airport_id=airport.id, kind="fit", status="succeeded")
    options = session.scalar(fits.order_by(JobRow.id.desc()).limit(1))
    return FitOptions.model_validate(options["fit"]) if options else FitOptions()


def _scenario(
    session: Session, airport: AirportRow, reference: Reference
) -> tuple[Scenario, str, int | None]:
    if isinstance(reference, dict):
        return scenario_from_dict(reference), "Given with the request", None
    if reference is None:
        row = find_default(session, ScenarioRow, airport)
    else:
        row = get_document(session, ScenarioRow, airport, reference)
    if row is None:
        return default_scenario(session, airport), "The paper's scenario", None
    return scenario_from_dict(row.document), row.name, row.id


def _pooled_prior(session: Session, airport: AirportRow, min_pci: tuple[int, ...]) -> Model:
    from keelplan.deterioration.pooling import can_be_pooled, pool_models  # NumPy is slow to load.

    others = select(ModelRow.document).where(ModelRow.is_default, ModelRow.airport_id != airport.id)
    documents = session.scalars(others.where(ModelRow.fitted_revision.is_not(None)))
    models = [model for model in map(model_from_dict, documents) if can_be_pooled(model, min_pci)]
    if not models:
        message = (
            "No other airport has a model fitted to real records with these states, so there is "
            "nothing to pool. Fit another airport first, or use the published prior."
        )
        raise Conflict.single("nothing_to_pool", message, column="prior")
    return pool_models(models, min_pci)


def _is_current(row: ModelRow, model: Model, inputs: Inputs, choice: ModelChoice) -> bool:
    return (
        row.fitted_revision == inputs.sources.records_revision
        and model.min_pci in (None, inputs.snapshot.scenario.min_pci)
        and choice.fit_method in (None, model.method)
    )


def _using(inputs: Inputs, model: Model, name: str, row_id: int | None) -> Inputs:
    sources = replace(inputs.sources, model_name=name, model_id=row_id, keep_fit=False)
    return Inputs(replace(inputs.snapshot, model=model), sources)
