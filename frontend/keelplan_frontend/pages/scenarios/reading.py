"""Reading a scenario's form, and putting each of its errors beside the field at fault."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from keelplan.notices import Notice
from keelplan_frontend.design.formats import Units, message_of
from keelplan_frontend.pages.scenarios.fields import SWITCHES, Fields
from keelplan_frontend.pages.scenarios.shape import Shape
from keelplan_frontend.web.forms import Form

Document = dict[str, Any]

_YEARS = re.compile(r"([0-9]{4})(?:\s*(?:-|–|to)\s*([0-9]{4}))?")
# The checks speak of a file's keys and of fractions; the form has labels and percentages.


class ScenarioReader:
    """`before` is what the form first showed: a field left so keeps its value to the last digit."""

    def __init__(self, form: Form, before: Fields, units: Units) -> None:
        self.form, self.shape, self.before, self.units = form, Shape(form), before, units
        self._fields_of: dict[str, list[str]] = {}

    def document(self) -> Document:
        """The keys of scenario.toml. What cannot be read is None, with an error at its field."""
        states, form = self.shape.states, self.form
        return {
            **{name: form.checked(name) for name in SWITCHES},
            "start_year": self._whole("start_year"),
            "years": self._whole("years"),
            "min_pci": self._list("min_pci", "min_pci", states[:-1], self._whole),
            "max_share": self._list("max_share", "max_share", states, self._share),
            "max_breach_chance": self._share("max_breach_chance", required=False),
            "budget": self._budget(),
            "discount_rate": self._number("discount_rate", 100, required=False) or 0.0,
            "inflation_rate": self._number("inflation_rate", 100, required=False) or 0.0,
            "closure_cost": self._number("closure_cost", required=False) or 0.0,
            "actions": self._named("actions", "actions", self._action),
            "standards": {
                kind: self._named(f"by_{kind}", f"standards.{kind}", self._limits)
                for kind in ("use", "branch")
            },
            "committed": self._numbered("committed", "committed", self._committed),
            "forbidden": self._numbered("forbidden", "forbidden", self._forbidden),
            "capital": self._capital(),
        }

    def place(self, notices: Iterable[Notice]) -> None:
        """Notices name a key of the document. One whose fields have an error already is dropped."""
        for notice in notices:
            fields = self._fields(notice.column or "")
            if not fields:
                self.form.general.append(notice)
            elif not any(name in self.form.errors for name in fields):
                self.form.errors[fields[0]] = message_of(notice)

    def _fields(self, key: str) -> list[str]:
        if key in self._fields_of:
            return self._fields_of[key]
        row, _, part = key.rpartition(".")
        if row in self._fields_of:
            name = f"{self._fields_of[row][0].rpartition('.')[0]}.{part}"
            return [name] if name in self.form.values else self._fields_of[row]
        return [key] if key in self.form.values and key != "actions" else []

    def _budget(self) -> object:
        kind = self.form.text("budget_kind")
        if kind == "by_year":
            return self._list("budget", "budget", self.shape.years, self._number)
        return self._number("budget") if kind == "level" else None

    def _action(self, row: str, key: str) -> Document:
        def cost(name: str) -> Any:
            return self._number(name, self.units.m2_per_unit)

        self._fields_of |= {f"{key}.{part}": [f"{row}.{part}"] for part in ("surfaces", "extent")}
        self._fields_of[f"{key}.unit_cost"] = [f"{row}.cost"]
        ticked, before = self.shape.surfaces(row), self.before.values.get(f"{row}.surfaces", ())
        return {
            "kind": self.form.text(f"{row}.kind"),
            "surfaces": before if set(before) == set(ticked) else ticked,
            "unit_cost": self._list(f"{row}.cost", f"{key}.unit_cost", self.shape.states, cost)
            if self.form.checked(f"{row}.by_state")
            else cost(f"{row}.cost"),
            "extent": self._number(f"{row}.extent", 100),
            "becomes": self.form.text(f"{row}.becomes") or None,
        }

    def _limits(self, row: str, key: str) -> list[Any]:
        shares = self._list(row, key, self.shape.states, self._share)
        self._fields_of[key].insert(0, f"{row}.name")
        return shares

    def _committed(self, row: str) -> Document:
        self.form.required(f"{row}.action")
        return {**self._work(row), "year": self._whole(f"{row}.year")}

    def _forbidden(self, row: str) -> Document:
        return {**self._work(row), "years": self._years(f"{row}.years")}

    def _work(self, row: str) -> Document:
        chosen = self.form.text(f"{row}.action")
        if chosen and chosen not in self.shape.action_names:
            self.form.errors[f"{row}.action"] = "This action was removed. Choose another."
        where = {
            part: self.form.text(f"{row}.{part}") or None for part in ("branch", "facility_id")
        }
        return {"action": self.shape.action_names.get(chosen), **where}

    def _capital(self) -> Document:
        required, pairs = self.form.required, self.shape.rows("pairs")
        self._fields_of["capital.not_together"] = ["pairs"] + [
            f"{row}.{side}" for row in pairs for side in "ab"
        ]
        return {
            "years": self._whole("capital.years"),
            "grouping": self.form.text("capital.grouping"),
            "min_project_cost": self._number("capital.min_project_cost", required=False) or 0.0,
            "max_runways_closed": self._whole("capital.max_runways_closed", required=False),
            "min_chance": self._share("capital.min_chance"),
            "federal_share": self._share("capital.federal_share", required=False) or 0.0,
            "state_share": self._share("capital.state_share", required=False) or 0.0,
            "not_together": [(required(f"{row}.a"), required(f"{row}.b")) for row in pairs],
            "pinned": self._numbered("pinned", "capital.pinned", self._pin),
        }

    def _pin(self, row: str) -> Document:
        name = f"{row}.facility_ids"
        typed = [part.strip() for part in self.form.text(name).split(",") if part.strip()]
        return {
            "branch": self.form.required(f"{row}.branch"),
            "year": self._whole(f"{row}.year"),
            "facility_ids": self.before.exact[name] if self._unchanged(name) else typed,
        }

    def _named(self, name: str, key: str, read: Callable[[str, str], object]) -> Document:
        entries: Document = {}
        for row in self.shape.rows(name):
            title = self.form.required(f"{row}.name")
            if title and title not in entries:
                self._fields_of[f"{key}.{title}"] = [f"{row}.name"]
                entries[title] = read(row, f"{key}.{title}")
            elif title:
                self.form.errors[f"{row}.name"] = "This name is already in the list."
        return entries

    def _numbered(self, name: str, key: str, read: Callable[[str], Document]) -> list[Document]:
        rows = self.shape.rows(name)
        self._fields_of |= {f"{key}.{n}": [f"{row}.branch"] for n, row in enumerate(rows, 1)}
        return [read(row) for row in rows]

    def _list(self, row: str, key: str, parts: range, read: Callable[[str], object]) -> list[Any]:
        names = [f"{row}.{part}" for part in parts]
        self._fields_of[key] = names
        return [read(name) for name in names]

    def _unchanged(self, name: str) -> bool:
        return name in self.before.exact and self.form.text(name) == self.before.values[name]

    def _number(self, name: str, shown_per_unit: float = 1, *, required: bool = True) -> Any:
        typed = self.form.number(name, required=required)
        if typed is None:
            return None
        if self._unchanged(name):
            return self.before.exact[name]
        return float(f"{typed / shown_per_unit:.15g}")

    def _share(self, name: str, *, required: bool = True) -> Any:
        share = self._number(name, 100, required=required)
        if share is not None and not 0 <= share <= 1:
            self.form.errors[name] = "Enter a share from 0% to 100%."
        return share

    def _whole(self, name: str, *, required: bool = True) -> int | None:
        value = self.form.number(name, required=required)
        if self.form.text(name) and (value is None or value != int(value) or abs(value) > 1e9):
            self.form.errors[name] = "Enter a whole number."
            return None
        return None if value is None else int(value)

    def _years(self, name: str) -> list[int]:
        text = self.form.text(name)
        spans = [(int(first), int(last or first)) for first, last in _YEARS.findall(text)]
        if _YEARS.sub("", text).strip(",; ") or not all(0 <= b - a < 100 for a, b in spans):
            self.form.errors[name] = "Enter years such as 2027, 2029-2031."
            return []
        return [year for first, last in spans for year in range(first, last + 1)]
