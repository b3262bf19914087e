"""Setting up, changing, running and deleting a schedule."""

import re
from typing import Any

from fastapi import APIRouter, Response

from keelplan.service.scenarios.service import list_documents
from keelplan.service.scenarios.tables import ScenarioRow
from keelplan.service.schedules import service
from keelplan.service.schedules.cron import time_zones
from keelplan.service.schedules.firing import fire
from keelplan.service.schedules.schemas import ScheduleIn
from keelplan.service.schedules.settings import ADDRESS_PATTERN, ScheduleSettings
from keelplan.service.schedules.tables import ScheduleRow
from keelplan.service.store.columns import now
from keelplan_frontend.pages.plans.opened import Id
from keelplan_frontend.pages.scenarios.needed import scenario_needed
from keelplan_frontend.pages.schedules import timing
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import AirportPage, EditorPage

router = APIRouter(prefix="/airports/{code}/schedules")

_PLAIN = ("time_zone", "enabled", "scenario_id", "runs", "seed")


@router.get("/new")
def new_schedule(page: EditorPage) -> Response:
    return scenario_needed(page, "schedules/new") or _render(
        page, Form.of(ScheduleIn(), *_PLAIN, **timing.timing_fields("new_records", None))
    )


@router.post("/new")
def add(page: EditorPage, form: PostedForm) -> Response:
    if not form.text("scenario_id") and (detour := scenario_needed(page, "schedules/new")):
        return detour
    with page.catching(form, {"scenario": "scenario_id"}):
        row = service.add_schedule(page.session, page.airport, _body(form))
        return page.redirect(page.url(f"/schedules/{row.id}"), "The schedule is set up.")
    return _render(page, form)


@router.get("/{schedule_id:int}/edit")
def edit(page: EditorPage, schedule_id: Id) -> Response:
    row = service.get_schedule(page.session, page.airport, schedule_id)
    shown = {"recipients": ", ".join(row.recipients), **timing.timing_fields(row.trigger, row.cron)}
    return _render(page, Form.of(row, "name", "version", *_PLAIN, **shown), row)


@router.post("/{schedule_id:int}/edit")
def save(page: EditorPage, schedule_id: Id, form: PostedForm) -> Response:
    row = service.get_schedule(page.session, page.airport, schedule_id)
    with page.catching(form, {"scenario": "scenario_id"}):
        named_by_timing = form.text("name") in ("", service.when_in_words(row))
        service.edit_schedule(page.session, page.airport, row, _body(form), whole=True)
        if named_by_timing:
            row.name = service.when_in_words(row)[:200]
        return page.redirect(page.url(f"/schedules/{row.id}"), "Saved.")
    return _render(page, form, row)


@router.post("/{schedule_id:int}/run")
def run_now(page: EditorPage, schedule_id: Id) -> Response:
    row = service.get_schedule(page.session, page.airport, schedule_id)
    fire(page.session, page.airport, row, now(), even_if_unchanged=True)
    return page.redirect(page.url(f"/schedules/{row.id}"))


@router.post("/{schedule_id:int}/delete")
def delete(page: EditorPage, schedule_id: Id) -> Response:
    row = service.get_schedule(page.session, page.airport, schedule_id)
    service.delete_schedule(page.session, page.airport, row)
    return page.redirect(page.url("/schedules"), f"Deleted {row.name}. Its plans are kept.")


def _body(form: Form) -> ScheduleIn:
    typed = re.findall(r"[^\s,;]+", form.text("recipients"))
    if wrong := [address for address in typed if not re.fullmatch(ADDRESS_PATTERN, address)]:
        form.errors["recipients"] = f"{wrong[0]} is not an e-mail address."
    values: dict[str, Any] = {
        **form.texts("time_zone", "scenario_id", "seed", "version"),
        **({"name": form.text("name")} if form.text("name") else {}),
        **timing.timing_of(form),
        "enabled": form.checked("enabled"),
        "runs": form.number("runs", required=True),
        "recipients": [] if wrong else typed,
    }
    return form.parse(ScheduleIn, values)


def _render(page: AirportPage, form: Form, row: ScheduleRow | None = None) -> Response:
    stored = list_documents(page.session, ScenarioRow, page.airport).items
    scenarios = {str(scenario.id): scenario.name for scenario in stored}
    if chosen := form.text("scenario_id"):
        scenarios.setdefault(chosen, "(a deleted scenario)")
    return page.render(
        "schedules/edit.html",
        form=form,
        row=row,
        timing=timing,
        zones=[(name, name.replace("_", " ")) for name in time_zones().values()],
        scenarios=scenarios.items(),
        can_mail=bool(ScheduleSettings.load().smtp_host),
    )
