"""A plan cut into the parts that pages need, so that none of them parses the whole."""

import zlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.deterioration.model import Model
from keelplan.files.model_json import model_from_dict, model_to_dict
from keelplan.files.plan_json import plan_from_dict
from keelplan.jobs.documents import pack, unpack
from keelplan.jobs.service import get_job, job_result
from keelplan.network.records import Network
from keelplan.planning.result import Plan
from keelplan.plans.basis import FacilityBasis, basis_of
from keelplan.plans.tables import PlanPartRow, PlanRow

FACILITY_GROUPS = 32
TIMELINE_DIGITS = 3


def cut(plan: Mapping[str, Any], network: Network, model: Model) -> dict[str, bytes]:
    """The parts of a plan's JSON, by name."""
    detailed = [key for key, value in plan.items() if key != "first_year" and _by_facility(value)]
    parts: dict[str, Any] = defaultdict(dict)
    for key in ("first_year", *detailed):
        for entry in plan[key]:
            group = parts[_group(entry["facility_id"])]
            group.setdefault(entry["facility_id"], {}).setdefault(key, []).append(entry)
    parts["overview"] = {**plan, **{key: [] for key in detailed}}
    parts["timeline"] = {one["facility_id"]: _timeline(one) for one in plan["facilities"]}
    parts["basis"] = {name: asdict(basis) for name, basis in basis_of(network).items()}
    parts["model"] = model_to_dict(model)
    return {name: pack(part) for name, part in parts.items()}


def whole_plan(session: Session, plan: PlanRow) -> Plan:
    """For reports. At 5,000 facilities this takes most of a second."""
    return plan_from_dict(job_result(session, get_job(session, plan.job_id)))


def plan_overview(session: Session, plan: PlanRow) -> Plan:
    """All but the lists by facility, of which only `first_year` is kept."""
    return plan_from_dict(_read(session, plan, "overview"))


def facility_plan(session: Session, plan: PlanRow, facility_id: str) -> dict[str, Any] | None:
    """One facility's entries in each list by facility, as JSON: `first_year`, `facilities`..."""
    entries: dict[str, Any] | None = _read(session, plan, _group(facility_id)).get(facility_id)
    return entries


def plan_timeline(session: Session, plan: PlanRow) -> dict[str, dict[str, Any]]:
    """By facility, what a map plays forward: the fields of `FacilityFuture`, rounded, no costs."""
    return _read(session, plan, "timeline")


def plan_basis(session: Session, plan: PlanRow) -> dict[str, FacilityBasis]:
    return {name: FacilityBasis(**one) for name, one in _read(session, plan, "basis").items()}


def plan_model(session: Session, plan: PlanRow) -> Model:
    return model_from_dict(_read(session, plan, "model"))


def _read(session: Session, plan: PlanRow, name: str) -> dict[str, Any]:
    data = session.scalar(select(PlanPartRow.data).filter_by(plan_id=plan.id, name=name))
    part: dict[str, Any] = unpack(data) if data else {}
    return part


def _by_facility(value: object) -> bool:
    first = value[0] if isinstance(value, list) and value else None
    return isinstance(first, dict) and "facility_id" in first


def _group(facility_id: str) -> str:
    return f"facilities/{zlib.crc32(facility_id.encode()) % FACILITY_GROUPS}"


def _timeline(future: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "start_state_chance": _rounded(future["start_state_chance"]),
        "state_chance": [_rounded(year) for year in future["state_chance"]],
        "action_chance": {name: _rounded(one) for name, one in future["action_chance"].items()},
        "typical_actions": future["typical_actions"],
        "typical_states": future["typical_states"],
    }


def _rounded(chances: list[float]) -> list[float]:
    return [round(chance, TIMELINE_DIGITS) for chance in chances]
