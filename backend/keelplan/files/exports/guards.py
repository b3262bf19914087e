"""Marking the text that the reader would otherwise tidy, translate or take for something else."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from keelplan.files.exports.sheets import LONGEST_CELL, Value
from keelplan.files.tables.attributes import reads_as_number
from keelplan.files.tables.cells import GUARD, caseless, is_not_given, keyword, snake_case, text_of
from keelplan.files.tables.names import SPREADSHEET_ERRORS, Names
from keelplan.files.tables.non_records import is_total
from keelplan.files.tables.roles import is_plain_header
from keelplan.files.treatments import Entry, Treatments
from keelplan.network.records import Work

Guard = Callable[[Any], Value]


def id_guard(ids: Iterable[str]) -> Guard:
    return _guard(ids, lambda text: is_total(text) or keyword(text) == "facilityid")


def name_guard(field: str, values: Iterable[str | None], names: Names) -> Guard:
    texts = {value for value in values if value is not None}
    return _word_guard(texts, lambda text: names.settle(field, text, translate=False) != text)


def action_guard(work: Iterable[Work], names: Names, treatments: Treatments) -> Guard:
    """Also guards the actions that the reader would take for codes, and give a treatment."""
    entries = {Entry(done.action, None, done.major, in_own_format=True) for done in work}
    proposals = ((entry, treatments.propose(entry, entry.code)) for entry in entries)
    recoded = {
        entry.code
        for entry, found in proposals
        if found and found.applied and (found.treatment, found.major) != (entry.code, entry.flag)
    }
    return _word_guard(
        {entry.code for entry in entries},
        lambda text: text in recoded or names.settle("action", text, translate=False) != text,
    )


def attribute_guard(name: str, values: Iterable[Value], names: Names) -> Guard:
    given = {value for value in values if value is not None}
    texts = {value for value in given if isinstance(value, str)}
    among_numbers = len(texts) < len(given) or any(map(reads_as_number, texts))
    return _word_guard(texts, lambda text: among_numbers or names.spellings(name).of(text) != text)


def attribute_header(name: str, names: Names) -> str:
    read_as = names.attribute_names.get(keyword(name)) or snake_case(name)
    return name if read_as == name and is_plain_header(name) else GUARD + name


def shape_cells(
    shapes: Sequence[Mapping[str, Any] | None],
) -> tuple[list[str], list[list[Value]]]:
    """Headers, and each shape as GeoJSON text in as many cells as the longest needs."""
    texts = [json.dumps(shape, separators=(",", ":")) if shape else "" for shape in shapes]
    starts = range(0, max(map(len, texts), default=0), LONGEST_CELL)
    header = [f"shape_continued_{n}" if n else "shape" for n in range(len(starts))]
    return header, [[text[at : at + LONGEST_CELL] or None for at in starts] for text in texts]


def _guard(texts: Iterable[str], is_misread: Callable[[str], bool]) -> Guard:
    guarded: dict[Any, Value] = {
        text: GUARD + text
        for text in set(texts)
        if text_of(text) != text or text in SPREADSHEET_ERRORS or is_misread(text)
    }
    return lambda value: guarded.get(value, value)


def _word_guard(texts: set[str], is_misread: Callable[[str], bool]) -> Guard:
    """Also guards words for "no value", and twins that differ only in letter case or spacing."""
    counts = Counter(map(caseless, texts))
    twins = {text for text in texts if counts[caseless(text)] > 1}
    return _guard(texts, lambda text: text in twins or is_not_given(text) or is_misread(text))
