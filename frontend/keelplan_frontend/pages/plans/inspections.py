"""The facilities whose inspection would most change a plan."""

from fastapi import APIRouter, Response

from keelplan.planning.result import InspectionValue
from keelplan_frontend.design.formats import number, percent, words
from keelplan_frontend.pages.columns import facility_column
from keelplan_frontend.pages.plans.opened import PLAN, ViewedPlan
from keelplan_frontend.summaries.inspections import where_to_stop, worth_a_visit
from keelplan_frontend.web.tables import Column, Table, TableQuery

router = APIRouter(prefix=PLAN)


@router.get("/inspections")
def worth_inspecting(opened: ViewedPlan) -> Response:
    page = opened.page
    plan = opened.summary_with("inspections").plan
    planned = {work.facility_id: work.action for work in plan.first_year}
    saving = opened.cost_label.replace("Cost", "Expected saving")
    columns: list[Column[InspectionValue]] = [
        facility_column(page),
        Column("branch", "Branch", lambda one: one.branch),
        Column("saving", saving, lambda one: one.expected_saving, number, "number"),
        Column("chance", "Chance of a change", lambda one: one.chance_of_change, percent, "number"),
        Column("planned", "Planned", lambda one: planned[one.facility_id], words),
        Column("instead", "Could become", lambda one: one.likeliest_change, words),
    ]
    ranked = worth_a_visit(plan.inspections)
    table, query = Table(columns, ranked), TableQuery.of(page.request, "-saving")
    if query.wants_csv:
        return table.csv(query, f"{page.airport.code}-worth-inspecting")
    return opened.render(
        "inspections",
        "Inspections",
        table=table.page(query),
        total=len(ranked),
        stop=where_to_stop(ranked),
    )
