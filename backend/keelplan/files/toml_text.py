"""TOML as people type it, with a hint for each usual slip."""

import re
import tomllib
from typing import Any

from keelplan.files.text import as_typed
from keelplan.notices import InputError, Notice

MAX_TOML_BYTES = 2**20

_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)")
_DEEP_KEY = re.compile(r"^[^=#\n.]*(?:\.[^=#\n.,]*){20}", re.MULTILINE)
_HINTS = (
    (re.compile("[\u201c\u201d\u2018\u2019]"), 'Use straight quotes ("), not curly ones.'),
    (re.compile(r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b"), "Write true or false."),
    (
        re.compile(r"=\s*(\D?\d+[, ]\d|[$€£]|[\d.]+\s*[%kKmM]|\.\d)"),
        "Write numbers plainly, as 3000000 or 0.05: no separators, signs or units.",
    ),
    (re.compile(r"=.*[\[, ]\.\d"), "Write 0.05, not .05."),
    (re.compile(r"=\s*\[?\s*[A-Za-z]"), 'Put names in quotes, as "APC".'),
    (
        re.compile(r"^\[+\w+(?:\.\w+)*\.[^\"'\]]*[^\w\"'\].-]"),
        'Put a name that has spaces or signs in quotes, as [actions."mill & fill"].',
    ),
    (re.compile(r"^\w+\s*:"), "Write = between a key and its value."),
)


def parse_toml(text: str, *, file: str | None) -> dict[str, Any]:
    if len(text) > MAX_TOML_BYTES:
        message = f"The file is over the limit of {MAX_TOML_BYTES // 2**20} MB."
        raise InputError.single("too_large", message, file=file)
    # Text pasted from a page or a word processor brings its no-break spaces along.
    text = re.sub(r"(?m)^[^\"'\n]+", lambda bare: bare[0].replace("\xa0", " "), as_typed(text))
    too_deep = InputError.single("too_deep", "Keys or lists are nested too deeply.", file=file)
    if _DEEP_KEY.search(text):
        raise too_deep
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError([_syntax_error(str(error), text, file)]) from None


def _syntax_error(reason: str, text: str, file: str | None) -> Notice:
    lines = text.split("\n")
    place = _PLACE.search(reason)
    row = int(place[1]) if place and place[1] else len(lines)
    line = lines[row - 1].strip()[:200]
    hint = next((hint for slip, hint in _HINTS if slip.search(line)), "Correct the TOML here.")
    if reason.startswith(("Cannot overwrite", "Cannot declare")):
        hint = "It is given twice. Keep one."
    message = f"{_PLACE.sub('', reason)[:200]} in {line!r}. {hint}"
    return Notice("invalid_toml", message, file, row=row, column=place[2] if place else None)
