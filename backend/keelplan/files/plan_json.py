"""A plan as JSON, the same from the command line and the API."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from keelplan.planning.result import Plan

FORMAT_VERSION = 1


@cache
def _adapter() -> TypeAdapter[Plan]:
    return TypeAdapter(Plan)


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    return {**_adapter().dump_python(plan, mode="json"), "format_version": FORMAT_VERSION}


def plan_from_dict(document: Mapping[str, Any]) -> Plan:
    """Read a plan that this or an earlier release wrote. Fields that it lacks take defaults."""
    return _adapter().validate_python(document)
