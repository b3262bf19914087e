"""Storing the plan that a job has made."""

from collections.abc import Mapping
from dataclasses import asdict

from sqlalchemy.orm import Session

from keelplan.files.scenario_document import scenario_to_dict
from keelplan.planning.result import Plan
from keelplan.planning.scenario import Scenario
from keelplan.service.jobs.inputs import Sources
from keelplan.service.jobs.kind import Task
from keelplan.service.plans.tables import PlanPartRow, PlanRow
from keelplan.service.scenarios.service import DEFAULT_NAME


def add_plan(
    session: Session,
    task: Task,
    plan: Plan,
    scenario: Scenario,
    sources: Sources,
    parts: Mapping[str, bytes],
) -> PlanRow:
    simulation = plan.simulation
    row = PlanRow(
        airport_id=task.airport_id,
        job_id=task.job_id,
        name=task.options["name"] or _default_name(plan, sources),
        scenario_id=sources.scenario_id,
        scenario_name=sources.scenario_name,
        scenario=scenario_to_dict(scenario),
        model_id=sources.model_id,
        model_name=sources.model_name or "Fitted for this plan",
        records_revision=sources.records_revision,
        status=plan.status,
        misses_standards=plan.misses_standards,
        notices=[asdict(notice) for notice in plan.record_notices],
        method=plan.method,
        seed=plan.seed,
        runs=simulation.runs if simulation else 0,
        start_year=scenario.start_year,
        years=scenario.years,
        first_year_cost=plan.first_year_cost,
        expected_cost=plan.expected_cost,
        mean_cost=simulation and simulation.mean_cost,
        standard_error=simulation and simulation.standard_error,
        breach_rate=simulation and simulation.breach_rate,
        simulated_data=plan.simulated_data,
        assumed_costs=plan.assumed_costs,
        created_by=task.created_by,
    )
    session.add(row)
    session.flush()
    session.add_all(PlanPartRow(plan_id=row.id, name=name, data=parts[name]) for name in parts)
    return row


def _default_name(plan: Plan, sources: Sources) -> str:
    named = sources.scenario_id is not None and sources.scenario_name != DEFAULT_NAME
    return f"{sources.scenario_name if named else 'Plan'} {plan.years[0]}–{plan.years[-1]}"
