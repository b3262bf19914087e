"""The tabs that tell how a plan turns out, and what it rests on."""

from dataclasses import replace

from fastapi import APIRouter, Response

from keelplan.planning.result import Plan
from keelplan.service.condition.service import load_condition
from keelplan.service.plans.parts import plan_model
from keelplan.service.refusals import NotFound
from keelplan_frontend.design.formats import pci_range, percent
from keelplan_frontend.figures.condition import branch_risk_figure, condition_figure
from keelplan_frontend.figures.costs import savings_figure, total_cost_figure, yearly_cost_figure
from keelplan_frontend.figures.score import score_figure
from keelplan_frontend.figures.tradeoffs import practice_figure
from keelplan_frontend.pages.plans.opened import PLAN, OpenPlan, ViewedPlan
from keelplan_frontend.pages.stored_map import load_map
from keelplan_frontend.summaries.assumptions import assumptions, standard_text
from keelplan_frontend.summaries.branches import BranchOutlook
from keelplan_frontend.web.tables import Column, Table, TableQuery, area_column, number_column

router = APIRouter(prefix=PLAN)


@router.get("/costs")
def costs(opened: ViewedPlan) -> Response:
    plan, units = opened.summary.plan, opened.page.units
    return opened.render(
        "costs",
        "Costs",
        summary=opened.summary,
        cost_chart=yearly_cost_figure(plan, units, typical=True),
        savings_chart=opened.summary.saves_up and savings_figure(plan, units),
        total_chart=plan.simulation and total_cost_figure(plan.simulation, units),
    )


@router.get("/condition")
def condition(opened: ViewedPlan) -> Response:
    summary = opened.summary
    query = TableQuery.of(opened.page.request, "-area" if summary.sought else "-risk")
    table = Table(_branch_columns(opened), summary.outlooks)
    if query.wants_csv:
        return table.csv(query, f"{opened.page.airport.code}-branches")
    chart = condition_figure(summary.plan)
    return opened.render(
        "condition", "Condition", summary=summary, table=table.page(query), chart=chart
    )


@router.get("/branch")
def branch(opened: ViewedPlan, name: str = "") -> Response:
    summary, plan = opened.summary, opened.summary.plan
    outlook = next((one for one in summary.outlooks if one.branch == name), None)
    if outlook is None:
        raise NotFound.single("unknown_branch", f"This plan has no forecast for {name!r}.")
    return opened.render(
        "branch",
        "Condition",
        summary=summary,
        outlook=outlook,
        standard=standard_text(outlook.max_share, plan.min_pci),
        missed=[one for one in summary.branch_shortfalls if one.branch == name],
        work=[item for item in summary.work_list if item.branch == name],
        condition_chart=condition_figure(plan, name),
        risk_chart=branch_risk_figure(
            plan.years, outlook.chances, opened.scenario.max_breach_chance
        ),
    )


@router.get("/map")
def plan_map(opened: ViewedPlan, colour: str = "action", year: str = "") -> Response:
    session, airport = opened.page.session, opened.page.airport
    condition = load_condition(session, airport)
    view = load_map(session, airport, condition, opened.row) if condition.facilities else None
    shown = view and replace(view, colour=colour, year=year or str(opened.row.start_year))
    return opened.render("map", "Map", view=shown)


@router.get("/practice")
def usual_practice(opened: ViewedPlan) -> Response:
    summary = opened.summary
    chart = summary.policies and (
        score_figure(summary.plan) or practice_figure(summary.policies, summary.units)
    )
    return opened.render("practice", "Usual practice", summary=summary, chart=chart)


@router.get("/assumptions")
def plan_assumptions(opened: ViewedPlan) -> Response:
    summary, model = opened.summary, plan_model(opened.page.session, opened.row)
    basis = assumptions(summary.plan, opened.solved_scenario, model, summary.units)
    return opened.render("assumptions", "Assumptions", summary=summary, basis=basis)


def _branch_columns(opened: OpenPlan) -> list[Column[BranchOutlook]]:
    units, last = opened.page.units, opened.summary.plan.years[-1]
    risk: list[Column[BranchOutlook]] = [
        number_column("risk", "Greatest risk", lambda one: one.worst_chance, percent),
        number_column("year", "In year", lambda o: o.worst_year if o.worst_chance else None, str),
        number_column("start", "State 1 at start", lambda one: one.start_share[0], percent),
        number_column("end", f"State 1 in {last}", lambda one: one.end_share[0], percent),
    ]
    return [
        Column(
            "branch",
            "Branch",
            lambda one: one.branch,
            link=lambda one: opened.url("/branch", name=one.branch),
        ),
        *(_best_and_worst(opened.summary.plan) if opened.summary.sought else risk),
        area_column(units, lambda one: one.area_m2),
        Column("use", "Use", lambda one: one.use, str.capitalize),
    ]


def _best_and_worst(plan: Plan) -> list[Column[BranchOutlook]]:
    best, worst = (f"PCI {pci_range(state, plan.min_pci)}" for state in (1, len(plan.min_pci) + 1))
    last = plan.years[-1]
    return [
        number_column("start", f"{best} at start", lambda one: one.start_share[0], percent),
        number_column("end", f"{best} in {last}", lambda one: one.end_share[0], percent),
        number_column("worst_start", f"{worst} at start", lambda o: o.start_share[-1], percent),
        number_column("worst_end", f"{worst} in {last}", lambda one: one.end_share[-1], percent),
    ]
