"""The first year's work list, and recording that work as done."""

from collections.abc import Mapping

from fastapi import APIRouter, Response

from keelplan.condition.groups import natural_key
from keelplan.network.dates import PartialDate
from keelplan.service.plans.work_done import record_work_done, work_done
from keelplan_frontend.design.formats import count, day, pci_range, words
from keelplan_frontend.design.templates import macro
from keelplan_frontend.pages.plans.opened import PLAN, EditedPlan, OpenPlan, ViewedPlan
from keelplan_frontend.summaries.plan import PlanSummary
from keelplan_frontend.summaries.work import WorkItem
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.tables import (
    Column,
    Filter,
    Table,
    TableQuery,
    area_column,
    choice_filter,
    facility_column,
    number_column,
)

router = APIRouter(prefix=PLAN)

MOST_TO_TICK = 300


@router.get("/work")
def work_list(opened: ViewedPlan) -> Response:
    page = opened.page
    summary = opened.summary_with("reasons")
    done = work_done(page.session, opened.row) if opened.row.adopted else None
    table = Table(_columns(opened, done), summary.work_list, _filters(summary))
    query = TableQuery.of(page.request)
    if query.wants_csv:
        return table.csv(query, f"{page.airport.code}-work-{opened.row.start_year}")
    return opened.render("work", "Work list", summary=summary, table=table.page(query), done=done)


@router.get("/record")
def ask_what_was_done(opened: EditedPlan, branch: str = "") -> Response:
    return _record_page(opened, Form({"date": opened.page.today, "branch": branch}))


@router.post("/record")
def record(opened: EditedPlan, form: PostedForm) -> Response:
    page, when = opened.page, _date(form, opened)
    ticked = form.lists.get("done", [])
    paid = {name: form.number(f"cost.{name}") for name in ticked}
    costs = {name: cost for name, cost in paid.items() if cost is not None}
    form.errors |= {f"cost.{name}": "Enter 0 or more." for name, cost in costs.items() if cost < 0}
    everything = form.text("which") == "all"
    if not ticked and not everything:
        form.errors["done"] = "Tick the work that was done."
    if when and not form.failed:
        with page.catching(form):
            chosen = None if everything else ticked
            result = record_work_done(page.session, page.airport, opened.row, when, chosen, costs)
            said = f"Recorded work on {count(len(result.recorded), 'facility')}."
            return page.redirect(opened.url("/work"), said)
    return _record_page(opened, form)


def _date(form: Form, opened: OpenPlan) -> PartialDate | None:
    try:
        when = PartialDate.parse(form.text("date"))
    except ValueError:
        form.errors["date"] = "Enter the day on which the work was finished."
        return None
    if when.first_day > opened.page.today:
        form.errors["date"] = "This day is still to come. Record work once it is done."
    return when


def _record_page(opened: OpenPlan, form: Form) -> Response:
    done = work_done(opened.page.session, opened.row)
    waiting = [item for item in opened.summary.work_list if item.facility_id not in done]
    shown = [item for item in waiting if form.text("branch") in ("", item.branch)]
    branches = sorted({item.branch for item in waiting}, key=natural_key)
    return opened.render(
        "record",
        "Work list",
        form=form,
        waiting=len(waiting),
        items=shown[:MOST_TO_TICK],
        hidden=max(len(shown) - MOST_TO_TICK, 0),
        branches=[(name, name) for name in branches],
    )


def _columns(opened: OpenPlan, done: Mapping[str, PartialDate] | None) -> list[Column[WorkItem]]:
    page, units, min_pci = opened.page, opened.page.units, opened.scenario.min_pci
    reason = macro("plans/sections.html", "reason")
    columns: list[Column[WorkItem]] = [
        facility_column(page),
        Column("action", "Work", lambda item: item.action, words),
        number_column("cost", opened.cost_label, lambda i: i.cost),
        Column("branch", "Branch", lambda item: item.branch),
        Column(
            "state", "State now", lambda item: item.state, lambda s: f"PCI {pci_range(s, min_pci)}"
        ),
        area_column(units, lambda i: i.area_m2),
        Column(
            "why",
            "Why",
            lambda item: item.reason and item.reason.summary,
            kind="markup",
            show_row=lambda item: reason(item, opened.summary),
        ),
    ]
    if done is not None:
        columns.insert(3, Column("done", "Done", lambda item: done.get(item.facility_id), day))
    return columns


def _filters(summary: PlanSummary) -> list[Filter[WorkItem]]:
    actions = [(total.action, words(total.action)) for total in summary.work_totals]
    return [
        Filter("action", "Work", actions, lambda item, wanted: item.action == wanted),
        choice_filter("branch", "Branch", summary.work_list, lambda item: item.branch),
    ]
