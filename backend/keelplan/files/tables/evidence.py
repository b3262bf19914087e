"""Some headers mean one thing or another, and only the values under them tell which."""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass, replace

from keelplan.files.mapping import Field, ImportMapping
from keelplan.files.tables.cells import caseless, is_guarded, is_not_given, keyword, text_of
from keelplan.files.tables.dates import written
from keelplan.files.tables.labels import LOCATIONS, SURFACES, USES
from keelplan.files.tables.numbers import spelled
from keelplan.files.tables.table import Table
from keelplan.files.tables.units import AREA_UNITS, LENGTH_UNITS
from keelplan.files.tables.vocabulary import PID_SEPARATOR, Heading, heading
from keelplan.files.tables.work_words import says_major

SURFACE_OR_USE = ("type", "pavement", "category", "function", "facilitytype", "branchtype")

_SAMPLED_ROWS = 2000
_LAST_RESORT = 500
"""A rank after that of every header that names its field outright."""


@dataclass(frozen=True, slots=True)
class _Sample:
    """The different values at the top of a column."""

    texts: list[str]

    def mostly(self, test: Callable[[str], object], share: float = 0.5) -> bool:
        passed = sum(bool(test(text)) for text in self.texts)
        return bool(self.texts) and passed >= share * len(self.texts)

    def among(self, words: Container[str], share: float = 0.5) -> bool:
        return self.mostly(lambda text: keyword(text) in words, share)


def heading_borne_out(table: Table, position: int, mapping: ImportMapping) -> Heading:
    found, word = heading(table.header[position]), keyword(table.header[position])
    is_vague = word in (*SURFACE_OR_USE, "facilityname")
    if is_guarded(table.header[position]) or not (found.field or is_vague):
        return found
    cells = {row[position] for row in table.rows[:_SAMPLED_ROWS] if position < len(row)}
    sample = _Sample([text_of(cell) for cell in cells if not is_not_given(cell)])
    if word in SURFACE_OR_USE:
        return _first_among(sample, {"surface": SURFACES, "use": USES})
    if word in ("unit", "units") and not _positions(table, "distress"):
        return _first_among(sample, {"area_unit": AREA_UNITS, "length_unit": LENGTH_UNITS})
    if word == "facility" and sample.among(USES):
        return Heading("use", _LAST_RESORT)
    if (found.field == "facility_id" or is_vague) and _holds_sections(table, position, word):
        return Heading("branch", _LAST_RESORT)
    if found.field == "section" and not _positions(table, "branch"):
        names_branch = sample.mostly(lambda text: PID_SEPARATOR in text)
        return replace(found, rank=-1) if names_branch else found
    return found if _fits(found, word, sample, table, mapping) else Heading()


def _positions(table: Table, name: Field) -> list[int]:
    return [at for at, header in enumerate(table.header) if heading(header).field == name]


def _first_among(sample: _Sample, choices: dict[Field, Container[str]]) -> Heading:
    fitting = (name for name, words in choices.items() if sample.among(words))
    return Heading(next(fitting, None), _LAST_RESORT)


def _holds_sections(table: Table, position: int, word: str) -> bool:
    """Many consultants call a whole runway a facility, and cut it into sections."""
    sections = _positions(table, "section")
    if not sections or word in ("facility", "facilityname"):
        return bool(sections)
    named = [at for at in sections if keyword(table.name(at)).startswith("sec")]
    if not named or _positions(table, "branch") or table.name(position) == "facility_id":
        return False
    rows = zip(table.column(position), table.column(named[0]), strict=True)
    pairs = {(caseless(text_of(outer)), caseless(text_of(inner))) for outer, inner in set(rows)}
    facilities = [outer for outer, inner in pairs if outer and inner]
    return len(set(facilities)) < len(facilities)


def _fits(found: Heading, word: str, sample: _Sample, table: Table, mapping: ImportMapping) -> bool:
    if found.field == "shape":
        return sample.mostly(lambda text: re.match(r"\{|[A-Za-z ]+\( ?[-(\d]", text))
    if word in ("size", "inspected", "surveyed", "completed", "built", "lastinspe", "lastinspec"):
        return sample.mostly(spelled if word == "size" else written)
    if not sample.texts:
        return True
    if word in ("condition", "conditionindex", "pcirating") or found.survey:
        return bool(mapping.ratings) or sample.mostly(spelled, 0.2 if found.survey else 0.5)
    if found.field == "major":
        return sample.mostly(lambda text: says_major(text) is not None)
    if found.field == "location":
        is_ours = {"facilityid", "aream2"} <= set(map(keyword, table.header))
        is_prose = sample.mostly(lambda text: " " in text)
        return sample.among(LOCATIONS, 0.25) or (is_ours and not is_prose)
    return found.field != "state" or sample.mostly(lambda text: re.match(r"\d\b", text), 0.25)
