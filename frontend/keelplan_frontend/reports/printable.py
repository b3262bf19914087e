"""The report as one HTML file, with its styles and plotly.js inside, that prints well."""

from dataclasses import replace

from keelplan_frontend.airfield.view import network_map
from keelplan_frontend.design.templates import environment
from keelplan_frontend.figures.capital import funding_figure
from keelplan_frontend.figures.condition import condition_figure
from keelplan_frontend.figures.costs import yearly_cost_figure
from keelplan_frontend.figures.tradeoffs import study_figures
from keelplan_frontend.reports.report import Report
from keelplan_frontend.web.assets import PLOTLY, static_text

_STYLES = ("base", "components", "tables", "airfield", "plans", "report")
MOST_BRANCHES_IN_A_SCHEMATIC = 40
"""Beyond this a schematic runs to pages, and tells a reader nothing."""


def write_html(report: Report) -> bytes:
    given, plan, units = report.given, report.given.plan, report.units
    view = network_map(given.network, given.scenario, plan)
    legible = view.to_scale or len(plan.branches) <= MOST_BRANCHES_IN_A_SCHEMATIC
    text = environment.get_template("reports/plan.html").render(
        report=report,
        summary=report.summary,
        view=replace(view, colour="action", year=str(plan.years[0])) if legible else None,
        cost_chart=yearly_cost_figure(plan, units),
        condition_chart=condition_figure(plan),
        funding_chart=report.capital and funding_figure(report.capital),
        study_charts=study_figures(report.studies, plan.outcome, units),
        styles="\n".join(static_text(f"css/{name}.css") for name in _STYLES),
        scripts=(PLOTLY.source.decode(), static_text("js/report.js")),
    )
    return text.encode(errors="replace")
