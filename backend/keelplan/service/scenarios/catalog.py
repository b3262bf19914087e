"""Which stored work is major, by a scenario's catalog: `action_of` as conditions of a query."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from sqlalchemy import ColumnElement, false, or_

from keelplan.network.actions import PAPER_MAJOR_NAMES
from keelplan.planning.scenario import Scenario
from keelplan.service.airports.tables import WorkRow


def major_beyond(catalog: Collection[str]) -> ColumnElement[bool]:
    """Major work that the catalog lacks. It leaves state 1."""
    by_name = WorkRow.major.is_(None) & WorkRow.action.in_(PAPER_MAJOR_NAMES)
    return (WorkRow.major.is_(True) | by_name) & WorkRow.action.not_in(catalog)


def restores_to(state: int, scenarios: Mapping[int, Scenario]) -> ColumnElement[bool]:
    """Major work that leaves that state. `scenarios` are by the airport's id."""
    airports = defaultdict(list)
    for airport_id, scenario in scenarios.items():
        named = frozenset(a.name for a in scenario.actions if a.renews and a.restores_to == state)
        airports[named, frozenset(a.name for a in scenario.actions)].append(airport_id)
    return or_(
        *(
            WorkRow.airport_id.in_(ids)
            & (WorkRow.action.in_(named) | (major_beyond(known) if state == 1 else false()))
            for (named, known), ids in airports.items()
        )
    )
