"""`scenario.toml`."""

import re
import tomllib
from dataclasses import replace
from pathlib import Path

import tomli_w

from keelplan.files.scenario_document import scenario_from_dict, scenario_to_dict
from keelplan.files.text import read_text
from keelplan.notices import InputError, Notice
from keelplan.planning.scenario import Scenario

MAX_SCENARIO_BYTES = 2**20
FILE_NAME = "scenario.toml"

_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)")
_HEADING = re.compile(r"\s*(\[\[?)([^\[\]=,]+)\]\]?\s*(?:#.*)?")
_DEEP_KEY = re.compile(r"^[^=#\n.]*(?:\.[^=#\n.,]*){20}", re.MULTILINE)
_HINTS = (
    (re.compile("[\u201c\u201d\u2018\u2019]"), 'Use straight quotes ("), not curly ones.'),
    (re.compile(r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b"), "Write true or false."),
    (
        re.compile(r"=\s*(\D?\d+[, ]\d|[$€£]|[\d.]+\s*[%kKmM]|\.\d)"),
        "Write numbers plainly, as 3000000 or 0.05: no separators, signs or units.",
    ),
    (re.compile(r"=\s*\[?\s*[A-Za-z]"), 'Put names in quotes, as "APC".'),
)


def read_scenario(path: Path | str) -> Scenario:
    """Read a scenario file, or raise `InputError` with every fault in it."""
    path = Path(path)
    return parse_scenario(read_text(path, max_bytes=MAX_SCENARIO_BYTES), file=path.name)


def parse_scenario(text: str, *, file: str = FILE_NAME) -> Scenario:
    # Text pasted from a page or a word processor brings its no-break spaces along.
    text = re.sub(r"(?m)^[^\"'\n]+", lambda bare: bare[0].replace("\xa0", " "), text)
    try:
        return scenario_from_dict(_table(text))
    except InputError as error:
        raise InputError(locate(error.notices, text, file=file)) from None


def scenario_to_toml(scenario: Scenario) -> str:
    return tomli_w.dumps(scenario_to_dict(scenario))


def locate(notices: tuple[Notice, ...], text: str, *, file: str = FILE_NAME) -> list[Notice]:
    """Give notices about a scenario's keys the file and the row where each key stands."""
    rows = _rows_by_key(text)

    def row(key: str) -> int | None:
        return rows.get(key) or (row(key.rpartition(".")[0]) if key else None)

    placed = (replace(n, file=file, row=n.row or row(n.column or "")) for n in notices)
    return sorted(placed, key=lambda notice: notice.row or 0)


def _table(text: str) -> dict[str, object]:
    if not text.strip():
        message = "The file is empty. Fill it in, or remove it to use the paper's scenario."
        raise InputError.single("empty_file", message)
    too_deep = InputError.single("too_deep", "Keys or lists are nested deeper than any scenario.")
    if _DEEP_KEY.search(text):
        raise too_deep
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError([_syntax_error(str(error), text)]) from None


def _syntax_error(reason: str, text: str) -> Notice:
    lines = text.split("\n")
    place = _PLACE.search(reason)
    row = int(place[1]) if place and place[1] else len(lines)
    line = lines[row - 1].strip()[:200]
    hint = next((hint for slip, hint in _HINTS if slip.search(line)), "Correct the TOML here.")
    message = f"{_PLACE.sub('', reason)[:200]} in {line!r}. {hint}"
    return Notice("bad_toml", message, row=row, column=place[2] if place else None)


def _rows_by_key(text: str) -> dict[str, int]:
    """The row of each table and key. Entries of `[[table]]` are numbered from 1."""
    rows: dict[str, int] = {}
    entries: dict[str, int] = {}
    table = ""
    for row, line in enumerate(text.split("\n"), 1):
        if heading := _HEADING.fullmatch(line):
            table = _bare(heading[2])
            if heading[1] == "[[":
                entries[table] = entries.get(table, 0) + 1
                table = f"{table}.{entries[table]}"
            rows.setdefault(table, row)
        elif "=" in line:
            rows.setdefault(f"{table}.{_bare(line.partition('=')[0])}".lstrip("."), row)
    return rows


def _bare(key: str) -> str:
    return ".".join(part.strip().strip("\"'") for part in key.split("."))
