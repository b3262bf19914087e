"""The tabs that tell how a plan turns out, and what it rests on."""

from dataclasses import replace

from fastapi import APIRouter, Response

from keelplan.plans.parts import plan_model
from keelplan.refusals import NotFound
from keelplan_frontend.briefing.assumptions import assumptions, standard_text
from keelplan_frontend.briefing.branches import BranchOutlook
from keelplan_frontend.design.formats import number, percent
from keelplan_frontend.figures.condition import branch_risk_figure, condition_figure
from keelplan_frontend.figures.costs import total_cost_figure, yearly_cost_figure
from keelplan_frontend.figures.tradeoffs import practice_figure
from keelplan_frontend.pages.plans.opened import PLAN, OpenPlan, ViewedPlan
from keelplan_frontend.stored.conditions import load_condition
from keelplan_frontend.stored.maps import load_map
from keelplan_frontend.web.tables import Column, Table, TableQuery

router = APIRouter(prefix=PLAN)


@router.get("/costs")
def costs(opened: ViewedPlan) -> Response:
    plan, units = opened.brief.plan, opened.page.units
    return opened.render(
        "costs",
        "Costs",
        brief=opened.brief,
        cost_chart=yearly_cost_figure(plan, units, typical=True),
        total_chart=plan.simulation and total_cost_figure(plan.simulation, units),
    )


@router.get("/condition")
def condition(opened: ViewedPlan) -> Response:
    brief, query = opened.brief, TableQuery.of(opened.page.request, "-risk")
    table = Table(_branch_columns(opened), brief.outlooks)
    if query.wants_csv:
        return table.csv(query, f"{opened.page.airport.code}-branches")
    chart = condition_figure(brief.plan)
    return opened.render(
        "condition", "Condition", brief=brief, table=table.page(query), chart=chart
    )


@router.get("/branch")
def branch(opened: ViewedPlan, name: str = "") -> Response:
    brief, plan = opened.brief, opened.brief.plan
    outlook = next((one for one in brief.outlooks if one.branch == name), None)
    if outlook is None:
        raise NotFound.single("unknown_branch", f"This plan has no forecast for {name!r}.")
    return opened.render(
        "branch",
        "Condition",
        brief=brief,
        outlook=outlook,
        standard=standard_text(outlook.max_share, plan.min_pci),
        missed=[one for one in brief.branch_shortfalls if one.branch == name],
        work=[item for item in brief.work_list if item.branch == name],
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
    brief = opened.brief
    chart = brief.policies and practice_figure(brief.policies, brief.units)
    return opened.render("practice", "Usual practice", brief=brief, chart=chart)


@router.get("/assumptions")
def plan_assumptions(opened: ViewedPlan) -> Response:
    brief, model = opened.brief, plan_model(opened.page.session, opened.row)
    basis = assumptions(brief.plan, opened.solved_scenario, model, brief.units)
    return opened.render("assumptions", "Assumptions", brief=brief, basis=basis)


def _branch_columns(opened: OpenPlan) -> list[Column[BranchOutlook]]:
    units, last = opened.page.units, opened.brief.plan.years[-1]
    area = f"Area ({units.area_label})"
    return [
        Column(
            "branch",
            "Branch",
            lambda one: one.branch,
            link=lambda one: opened.url("/branch", name=one.branch),
        ),
        Column("risk", "Greatest risk", lambda one: one.worst_chance, percent, "number"),
        Column(
            "year", "In year", lambda o: o.worst_year if o.worst_chance else None, str, "number"
        ),
        Column("start", "State 1 at start", lambda one: one.start_share[0], percent, "number"),
        Column("end", f"State 1 in {last}", lambda one: one.end_share[0], percent, "number"),
        Column("area", area, lambda one: units.from_m2(one.area_m2), number, "number"),
        Column("use", "Use", lambda one: one.use, str.capitalize),
    ]
