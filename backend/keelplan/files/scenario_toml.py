"""`scenario.toml`."""

import re
from dataclasses import replace
from pathlib import Path

import tomli_w

from keelplan.files.scenario_document import scenario_from_dict, scenario_to_dict
from keelplan.files.text import read_text
from keelplan.files.toml_text import MAX_TOML_BYTES, parse_toml
from keelplan.notices import InputError, Notice
from keelplan.planning.scenario import Preset, Scenario

_HEADING = re.compile(r"\s*(\[\[?)([^\[\]=,]+)\]\]?\s*(?:#.*)?")


def read_scenario(path: Path | str) -> Scenario:
    """Read a scenario file, or raise `InputError` with every fault in it."""
    path = Path(path)
    return parse_scenario(read_text(path, max_bytes=MAX_TOML_BYTES), file=path.name)


def parse_scenario(
    text: str, *, file: str = "scenario.toml", preset: Preset | None = None
) -> Scenario:
    """`preset` stands in for the file's own key, and must agree with it if it has one."""
    if not text.strip():
        message = "The file is empty. Fill it in, or remove it to use the paper's scenario."
        raise InputError.single("empty_file", message, file=file)
    try:
        scenario = scenario_from_dict({"preset": preset or "paper", **parse_toml(text, file=file)})
        if preset not in (None, scenario.preset):
            message = (
                f"The file names the preset {scenario.preset}, but {preset} was asked for. "
                "Remove this key, or leave out --preset."
            )
            raise InputError.single("conflicting_preset", message, column="preset")
    except InputError as error:
        raise InputError(locate(error.notices, text, file=file)) from None
    return scenario


def scenario_to_toml(scenario: Scenario) -> str:
    return tomli_w.dumps(scenario_to_dict(scenario))


def locate(notices: tuple[Notice, ...], text: str, *, file: str) -> list[Notice]:
    """Give notices about a scenario's keys the file and the row where each key stands."""
    rows = _rows_by_key(text)

    def row(key: str) -> int | None:
        return rows.get(key) or (row(key.rpartition(".")[0]) if key else None)

    placed = (replace(n, file=file, row=n.row or row(n.column or "")) for n in notices)
    return sorted(placed, key=lambda notice: notice.row or 0)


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
