"""The columns that only a table of work gives a meaning to, such as `Code` and `Description`."""

from collections.abc import Callable, Sequence

from keelplan.files.mapping import Field, ImportMapping
from keelplan.files.tables.cells import is_guarded, is_not_given, keyword, text_of
from keelplan.files.tables.table import Table
from keelplan.files.tables.vocabulary import heading
from keelplan.files.tables.work_words import meaning_of_code, meaning_of_words, says_major

_CODES = ("code", "type")
_DESCRIPTIONS = ("description", "desc", "descr", "projectdescription", "scope", "project")
_CLASSES = (
    *("category", "workcategory", "mrcategory", "class", "workclass", "mrclass", "classification"),
    *("mrlevel", "level", "type", "mr"),
)
_SAMPLED_ROWS = 2000


def find_work_columns(
    table: Table, fields: dict[Field, int], free: Sequence[int], mapping: ImportMapping
) -> None:
    """Adds to `fields` the description and the flag, and the action if a vague header hides it."""
    free = [at for at in free if not is_guarded(table.header[at])]
    like_action = [at for at in free if heading(table.header[at]).field == "action"]

    def named(words: Sequence[str]) -> list[int]:
        return [at for word in words for at in free if keyword(table.name(at)) == word]

    def share(position: int, test: Callable[[str], object]) -> float:
        cells = {row[position] for row in table.rows[:_SAMPLED_ROWS] if position < len(row)}
        results = [test(text_of(cell)) for cell in cells if not is_not_given(cell)]
        return sum(result is not None for result in results) / max(len(results), 1)

    def take(name: Field, found: Sequence[int]) -> None:
        found = [at for at in found if at not in fields.values()]
        if found and name not in fields and mapping.columns.get(name) != "":
            fields[name] = found[0]

    is_history = "work_date" in fields or (
        "date" in fields and not fields.keys() & {"pci", "distress", "surface"}
    )
    if is_history and "action" not in mapping.defaults:
        take("action", [at for at in named(_CODES) if share(at, meaning_of_code) >= 0.5])
        vague = named((*_CODES, *_DESCRIPTIONS))
        take("action", [at for at in vague if share(at, meaning_of_words) >= 0.5])
    if (action := fields.get("action")) is None:
        return
    # Of `Work Type: Major` and `Work Description`, the second is the one that names the work.
    if "action" not in mapping.columns and "major" not in fields and share(action, _class) == 1:
        others = [at for at in (*like_action, *named(_DESCRIPTIONS)) if share(at, _class) < 1]
        if others and mapping.columns.get("major") != "":
            fields["major"], fields["action"] = action, others[0]
    take("major", [at for at in (*named(_CLASSES), *like_action) if share(at, _class) >= 0.75])
    candidates = [*like_action, *(named(_DESCRIPTIONS) if is_history else ())]
    take("work_description", sorted(candidates, key=lambda at: -share(at, meaning_of_words)))


def _class(text: str) -> bool | None:
    """Under a vague header, a 1 or a Y could mean anything."""
    return says_major(text) if len(text) > 4 and text.lower() != "false" else None
