"""A model's names in the spelling of the scenario and the tables that it came with."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from keelplan.deterioration.model import ACTION, INTERCEPT, Duration, Model
from keelplan.files.tables.cells import keyword
from keelplan.files.tables.labels import LOCATIONS, SURFACE_CODES, USES, by_keyword
from keelplan.network.actions import Action

_OWN_COLUMNS = by_keyword((INTERCEPT, ACTION, "surface", "location", "use", "branch"))


def respelled(model: Model, actions: Sequence[Action]) -> Model:
    """For a model written by hand. A fit already has its records' own spelling."""
    if model.method is not None:
        return model
    surfaces = [name for a in actions for name in (*a.surfaces, a.becomes) if name]
    names = [action.name for action in actions]
    spellings = _Spellings(
        by_column={
            "surface": SURFACE_CODES | by_keyword(surfaces),
            ACTION: by_keyword(names),
            "location": LOCATIONS,
            "use": USES,
        },
        exact={*surfaces, *names},
    )
    return replace(model, durations=tuple(spellings.of(d, model) for d in model.durations))


class _Spellings:
    """No name is changed into one that the model has already, as the two would then be one."""

    def __init__(self, by_column: Mapping[str, Mapping[str, str]], exact: Collection[str]) -> None:
        self._by_column, self._exact = by_column, exact

    def of(self, duration: Duration, model: Model) -> Duration:
        taken = {name for d in model.durations if d.state == duration.state for name in d.surfaces}
        surfaces = ((name, self._level("surface", name)) for name in duration.surfaces)
        return replace(
            duration,
            surfaces=tuple(old if new in taken else new for old, new in surfaces),
            log_scale=self._terms(duration.log_scale),
            log_shape=self._terms(duration.log_shape),
        )

    def _terms(self, terms: Mapping[str, float]) -> dict[str, float]:
        found: dict[str, float] = {}
        for term, value in terms.items():
            column, equals, level = term.partition("=")
            column = _OWN_COLUMNS.get(column.lower(), column)
            spelled = f"{column}{equals}{self._level(column, level)}"
            found[term if spelled in terms or spelled in found else spelled] = value
        return found

    def _level(self, column: str, name: str) -> str:
        if name in self._exact:
            return name
        return self._by_column.get(column, {}).get(keyword(name), name)
