"""The four steps from an empty airport to its first plan, shown until there is one."""

from dataclasses import dataclass

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from keelplan.service.airports.tables import AirportRow, FacilityRow
from keelplan.service.plans.tables import PlanRow
from keelplan.service.scenarios.tables import ModelRow, ScenarioRow

_STEPS = (
    (FacilityRow, "import", "Import your records", "Workbooks, PAVER exports, GIS"),
    (ModelRow, "model", "Fit the model", "How fast your pavement wears"),
    (ScenarioRow, "scenarios", "Set the scenario", "Budget, costs and standards"),
    (PlanRow, "plans", "Make the plan", "What to repair, how and when"),
)
_FIRST_TIME = {"scenarios": "/new"}
"""Straight to the form, where the list would be empty."""


@dataclass(frozen=True, slots=True)
class Step:
    path: str
    title: str
    text: str
    done: bool
    is_next: bool


def first_steps(session: Session, airport: AirportRow, section: str) -> list[Step]:
    """Nothing once there is a plan, or in a `section` of the site that is not on the way."""
    if section not in ("", *(step[1] for step in _STEPS)):
        return []
    tests = (exists().where(table.airport_id == airport.id) for table, *_ in _STEPS)
    done = [bool(found) for found in session.execute(select(*tests)).one()]
    if done[-1]:
        return []
    return [
        Step(
            f"/{own}{'' if done[place] else _FIRST_TIME.get(own, '')}",
            title,
            text,
            done[place],
            place == done.index(False),
        )
        for place, (_, own, title, text) in enumerate(_STEPS)
    ]
