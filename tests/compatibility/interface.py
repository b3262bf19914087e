"""Lists all that programs may rely on, a line each. It uses only what every release has.

At a release: `python -m tests.compatibility.interface > tests/compatibility/VERSION.txt`.
"""

import importlib
import inspect
import json
import os
import pkgutil
import re
import subprocess
import sys
import tempfile
import typing
from dataclasses import is_dataclass, replace
from datetime import date
from pathlib import Path

import typer
from fastapi.routing import iter_route_contexts
from pydantic_settings import BaseSettings

import keelplan
from keelplan.cli.main import COMMANDS, build_app
from keelplan.files.folder_export import write_folder
from keelplan.sample.airport import sample_airport
from keelplan_frontend.app import create_app

_JSON_COMMANDS = (
    "check {}",
    "fit {} --covariate none",
    "forecast {} --date 2030-01-01",
    "backtest {} --covariate none",
    "plan {} --runs 10",
    "capital {} --runs 10",
    "study least-budget {} --runs 10",
    "study delay {} --runs 10",
)
_KEYED_BY_DATA = {
    *("action_chance", "action_cost", "breach_chance", "state_share", "attributes", "shape"),
    *("log_scale", "log_shape", "typical_values"),
}


def python_names():
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    seen = set()
    for module, row in re.findall(r"(?m)^\| `([\w.]+)` \| (.+) \|$", page):
        for name in re.findall(r"\w+", row):
            found = pkgutil.resolve_name(f"keelplan.{module}:{name}")
            yield f"python {module}:{name}"
            yield from _types(found, seen) if inspect.isclass(found) else _arguments(found, seen)


def _arguments(function, seen):
    for place, (name, one) in enumerate(inspect.signature(function).parameters.items()):
        where = "" if one.kind is one.KEYWORD_ONLY else f" at {place}"
        yield f"argument {function.__qualname__} {name}{where}"
        if one.default is not one.empty:
            yield f"optional {function.__qualname__} {name}"
    yield from _types(typing.get_type_hints(function).get("return"), seen)


def _types(kind, seen):
    for part in typing.get_args(kind):
        yield from _types(part, seen)
    if is_dataclass(kind) and kind not in seen:
        seen.add(kind)
        yield from (f"attribute {kind.__name__}.{name}" for name in dir(kind) if name[0] != "_")
        for hint in typing.get_type_hints(kind).values():
            yield from _types(hint, seen)


def commands():
    def walk(command, words):
        yield f"command {words}"
        for one in command.params:
            flags = (*one.opts, *one.secondary_opts)
            yield from (f"flag {words} {flag}" for flag in flags if flag.startswith("-"))
        for name, own in getattr(command, "commands", {}).items():
            yield from walk(own, f"{words} {name}")

    for name in (name for panel in COMMANDS.values() for name in panel):
        yield from walk(typer.main.get_command(build_app(name)).commands[name], name)


def settings():
    def walk(kind):
        yield from (f"setting {name}" for name in kind.model_fields)
        for own in kind.__subclasses__():
            yield from walk(own)

    for module in pkgutil.walk_packages(keelplan.__path__, "keelplan."):
        if module.name.endswith(".settings"):
            importlib.import_module(module.name)
    return walk(BaseSettings)


def routes():
    app = create_app()
    for route in iter_route_contexts(app.routes):
        yield from (f"route {method} {route.path}" for method in route.methods or ())
    description, seen = app.openapi(), set()

    def fields(schema, place):
        """By their path from the body, whatever the classes within it are called."""
        if name := schema.get("$ref", "").rpartition("/")[2]:
            schema = description["components"]["schemas"][name]
            if "." not in place:
                place = "" if name in seen else schema["title"]
                seen.add(name)
        if not place:
            return
        yield from (f"value {place} {value}" for value in schema.get("enum", ()))
        for key, own in schema.get("properties", {}).items():
            yield f"field {place}.{key}"
            yield from fields(own, f"{place}.{key}")
        for own in (*schema.get("anyOf", ()), schema.get("items")):
            yield from fields(own, place) if own else ()

    for path, methods in description["paths"].items():
        for method, operation in methods.items():
            place = f"{method.upper()} {path}"
            for one in operation.get("parameters", ()):
                if one["in"] != "path":
                    yield f"parameter {place} {one['name']}"
            for body in (operation.get("requestBody", {}), *operation["responses"].values()):
                for content in body.get("content", {}).values():
                    yield from fields(content.get("schema", {}), place)


def printed_json(folder):
    def keys(value, place):
        for item in value if isinstance(value, list) else ():
            yield from keys(item, place)
        for key, own in value.items() if isinstance(value, dict) else ():
            if key.isidentifier():
                yield f"{place}.{key}"
                yield from () if key in _KEYED_BY_DATA else keys(own, f"{place}.{key}")

    sample = sample_airport(date(2026, 12, 1))
    write_folder(replace(sample, scenario=replace(sample.scenario, years=3)), folder)
    for words in _JSON_COMMANDS:
        command = [sys.executable, "-m", "keelplan", *(w.format(folder) for w in words.split())]
        printed = subprocess.run([*command, "--json"], capture_output=True, check=True).stdout
        yield from keys(json.loads(printed), f"json {words.partition(' {')[0]} ")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(KEELPLAN_HOME=home, KEELPLAN_DATABASE_URL="")
        found = (python_names(), commands(), settings(), routes(), printed_json(Path(home, "case")))
        print("\n".join(sorted({line for lines in found for line in lines})))
