"""The start: a welcome for an empty installation, the table of airports, and adding one."""

from dataclasses import dataclass
from datetime import date

from fastapi import APIRouter, Response

from keelplan.condition.airport import AirportCondition
from keelplan.sample.catalog import SAMPLES
from keelplan.service.airports.schemas import AirportIn
from keelplan.service.airports.service import create_airport, list_airports
from keelplan.service.airports.tables import AirportRow
from keelplan.service.api.dependencies import EditorEverywhere
from keelplan.service.condition.service import load_conditions
from keelplan.service.operations.demo import load_sample, opening_sample
from keelplan.service.plans.service import current_plans, is_outdated
from keelplan.service.plans.tables import PlanRow
from keelplan.service.refusals import Conflict, NotFound
from keelplan.service.store.listing import Window
from keelplan_frontend.design.formats import MISSING, Units, day
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import SignedInPage
from keelplan_frontend.web.sidebar import SidebarEntry
from keelplan_frontend.web.tables import Column, Table, TableQuery, number_column

SIDEBAR = (SidebarEntry("All airports", "/airports", "airport", "Installation", order=10),)
_NEW_AIRPORT = {"area_unit": "ft2", "currency": "USD"}

router = APIRouter()


@dataclass(frozen=True, slots=True)
class _Row:
    airport: AirportRow
    condition: AirportCondition
    plan: PlanRow | None


@router.get("/")
def start_page(page: SignedInPage) -> Response:
    airports = list_airports(page.session, page.caller.airport_ids, Window(limit=len(SAMPLES) + 1))
    if not airports.total:
        return page.render("airports/welcome.html", form=Form(_NEW_AIRPORT), samples=SAMPLES)
    first = airports.items[0] if airports.total == 1 else opening_sample(airports.items)
    return page.redirect(_address(first) if first else "/airports")


@router.get("/airports")
def airports_page(page: SignedInPage) -> Response:
    airports = list_airports(page.session, page.caller.airport_ids).items
    if not airports:
        return page.redirect("/")
    conditions = load_conditions(page.session, airports)
    plans = current_plans(page.session, list(conditions))
    rows = [_Row(one, conditions[one.id], plans.get(one.id)) for one in airports]
    table, query = Table(_columns(page.today), rows), TableQuery.of(page.request, "code")
    if query.wants_csv:
        return table.csv(query, "airports")
    return page.render("airports/list.html", table=table.page(query))


@router.get("/new-airport")
def new_airport_page(page: SignedInPage, _: EditorEverywhere) -> Response:
    return page.render("airports/new.html", form=Form(_NEW_AIRPORT), samples=SAMPLES)


@router.post("/new-airport")
def add_airport_from_page(page: SignedInPage, _: EditorEverywhere, form: PostedForm) -> Response:
    code = form.required("code")
    values = form.texts("area_unit", "currency") | {"code": code, "name": form.text("name") or code}
    with page.catching(form):
        body = form.parse(AirportIn, values)
        airport = create_airport(
            page.session, body.code, body.name, area_unit=body.area_unit, currency=body.currency
        )
        return page.redirect(f"{_address(airport)}/import", f"{airport.name} was added.")
    return page.render("airports/new.html", form=form, samples=SAMPLES)


@router.post("/sample-airport")
def add_sample_airport(page: SignedInPage, _: EditorEverywhere, form: PostedForm) -> Response:
    wanted = form.text("sample") or "ohare"
    if wanted not in SAMPLES:
        raise NotFound.single("unknown_sample", f"There is no sample {wanted!r}.")
    try:
        return page.redirect(_address(load_sample(page.session, wanted)))
    except Conflict as refusal:
        return page.redirect("/airports", refusal.notices[0].message)


def _address(airport: AirportRow) -> str:
    return f"/airports/{airport.code}"


def _columns(today: date) -> list[Column[_Row]]:
    return [
        Column("code", "Code", lambda row: row.airport.code, link=lambda r: _address(r.airport)),
        Column("name", "Name", _name, kind="wraps"),
        Column("pci", "PCI", lambda row: row.condition.whole.pci, kind="pci"),
        number_column("facilities", "Sections", lambda r: len(r.condition.facilities)),
        number_column("below", "Branches below standard", lambda r: len(r.condition.breaches)),
        Column("inspected", "Last inspected", lambda row: row.condition.whole.last_inspected, day),
        number_column("due", "Due for inspection", lambda r: len(r.condition.due(today))),
        Column("plan", "Plan", _plan_status, link=_plan_address),
        Column(
            "cost",
            "First year's work",
            lambda r: r.plan and r.plan.first_year_cost,
            kind="number",
            show_row=_cost,
        ),
    ]


def _name(row: _Row) -> str:
    return row.airport.name + (" (simulated data)" if row.airport.simulated else "")


def _plan_status(row: _Row) -> str | None:
    if row.plan is None:
        return None
    status = "Adopted" if row.plan.adopted else "Not adopted"
    return f"{status}, outdated" if is_outdated(row.plan, row.airport) else status


def _plan_address(row: _Row) -> str | None:
    return f"{_address(row.airport)}/plans/{row.plan.id}" if row.plan else None


def _cost(row: _Row) -> str:
    if row.plan is None:
        return MISSING
    amount = Units(currency=row.airport.currency).short_money(row.plan.first_year_cost)
    return f"{amount} (assumed costs)" if row.plan.assumed_costs else amount
