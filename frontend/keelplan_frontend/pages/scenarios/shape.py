"""Which rows, states and years a scenario's form has, and adding and removing them."""

import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from keelplan.files.scenario_document import MAX_ENTRIES
from keelplan.network.actions import DO_NOTHING
from keelplan.network.states import MAX_STATES, MIN_STATES
from keelplan.planning.scenario import MAX_YEARS
from keelplan_frontend.design.formats import words
from keelplan_frontend.pages.scenarios.fields import LISTS
from keelplan_frontend.web.forms import Form


@dataclass(frozen=True, slots=True)
class Shape:
    form: Form

    def keys(self, name: str) -> list[str]:
        return list(dict.fromkeys(re.findall(r"[0-9]{1,9}", self.form.text(name))))

    def rows(self, name: str) -> list[str]:
        return [f"{name}.{key}" for key in self.keys(name)]

    @property
    def states(self) -> range:
        return range(1, min(max(self._whole("states"), MIN_STATES), MAX_STATES) + 1)

    @property
    def years(self) -> range:
        """Empty while the horizon cannot be read."""
        start, years = self._whole("start_year"), self._whole("years")
        return range(start, start + years) if start and years <= MAX_YEARS else range(0)

    @property
    def action_names(self) -> dict[str, str]:
        names = {key: self.form.text(f"actions.{key}.name") for key in self.keys("actions")}
        return {**names, DO_NOTHING: DO_NOTHING}

    def action_options(self, name: str, *, do_nothing: bool) -> list[tuple[str, str]]:
        """A choice whose action has gone stays chosen, lest it silently become another."""
        labels = {key: words(text or "unnamed") for key, text in self.action_names.items()}
        if not do_nothing:
            del labels[DO_NOTHING]
        if chosen := self.form.text(name):
            labels.setdefault(chosen, "(a removed action)")
        return list(labels.items())

    def surfaces(self, row: str) -> tuple[str, ...]:
        name = f"{row}.surfaces"
        return tuple(self.form.lists.get(name) or self.form.values.get(name) or ())

    def _whole(self, name: str) -> int:
        text = self.form.text(name)
        return int(text) if re.fullmatch(r"[0-9]{1,4}", text) else 0


def unpacked(form: Form) -> Form:
    """The page's script sends every field in one, as a server reads only 1,000 to a form."""
    lists = dict(form.lists)
    for name, value in parse_qsl(form.text("packed").replace("%00", ""), keep_blank_values=True):
        lists.setdefault(name, []).append(value)
    return Form({name: values[-1] for name, values in lists.items()}, lists=lists)


def reshaped(form: Form, command: str) -> Form:
    """After `add LIST`, `remove ROW`, `add states` or `remove states`. Others change nothing."""
    shape, (verb, _, target) = Shape(form), command.partition(" ")
    name, _, key = target.partition(".")
    changes: dict[str, Any] = {}
    if name == "states":
        changes = {"states": len(shape.states) + (1 if verb == "add" else -1)}
    elif name in LISTS and verb == "add":
        changes = _new_row(shape, name)
    elif name in LISTS:
        changes = {name: " ".join(other for other in shape.keys(name) if other != key)}
    return Form({**form.values, **changes}, lists=form.lists)


def _new_row(shape: Shape, name: str) -> dict[str, Any]:
    form = shape.form
    # Never a key that a removed row had: committed work may still name it.
    key = max([MAX_ENTRIES, *map(int, shape.keys("last_key"))]) + 1
    starts: dict[str, Any] = {"kind": "major", "extent": "100", "year": form.text("start_year")}
    starts |= {str(state): form.text(f"max_share.{state}") for state in shape.states}
    return {
        name: " ".join([*shape.keys(name), str(key)]),
        "last_key": key,
        **{f"{name}.{key}.{field}": value for field, value in starts.items()},
    }
