"""What a process that serves the site does at its start, so that no visitor waits for it."""

import gc
from contextlib import suppress

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts
from pydantic import ValidationError
from sqlalchemy.orm import configure_mappers

from keelplan.files.plan_json import plan_from_dict
from keelplan_frontend.design.templates import environment
from keelplan_frontend.web.assets import PLOTLY, static_address

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
"""Python's own 700 has it scan a large airport's records many times while they are being read."""


def warm_up(app: FastAPI) -> None:
    """Routes, tables, templates and the schema of a plan are each prepared at their first use."""
    list(iter_route_contexts(app.routes))
    configure_mappers()
    for name in environment.list_templates():
        environment.get_template(name)
    with suppress(ValidationError):
        plan_from_dict({})
    _ = static_address(""), PLOTLY.address, PLOTLY.sheet_ids
    gc.collect()
    gc.freeze()  # What is loaded by now stays, so requests need not pay to scan it again.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
