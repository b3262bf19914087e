"""A report in each of its formats. The workbook's writer has a file of its own."""

from collections.abc import Callable
from dataclasses import replace

from keelplan.files.exports.sheets import Sheet, Value, to_csv
from keelplan_frontend.airfield.view import network_map
from keelplan_frontend.design.templates import environment
from keelplan_frontend.figures.condition import condition_figure
from keelplan_frontend.figures.costs import funding_figure, yearly_cost_figure
from keelplan_frontend.figures.score import score_figure
from keelplan_frontend.figures.tradeoffs import study_figures
from keelplan_frontend.reports import tables
from keelplan_frontend.reports.report import Report
from keelplan_frontend.reports.workbook import write_workbook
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
        score_chart=score_figure(plan),
        cost_chart=yearly_cost_figure(plan, units),
        condition_chart=condition_figure(plan),
        funding_chart=report.capital and funding_figure(report.capital),
        study_charts=study_figures(report.studies, report.summary),
        styles="\n".join(static_text(f"css/{name}.css") for name in _STYLES),
        scripts=(PLOTLY.source.decode(), static_text("js/report.js")),
    )
    return text.encode(errors="replace")


_SECTIONS = {
    "work": tables.work_list,
    "project": tables.projects,
    "year": tables.cost_by_year,
    "shortfall": tables.shortfalls,
    "assumption": tables.assumptions,
}


def write_csv(report: Report) -> bytes:
    """Each kind of amount has a column of its own, so that no column's sum counts twice."""
    sections = {name: make(report) for name, make in _SECTIONS.items()}
    keys = (heading.key for table in sections.values() for heading in table.headings)
    shared = {"currency": report.units.currency, "labels": report.labels}
    header = ["section", *dict.fromkeys(filter(None, keys)), *shared]
    rows = []
    for name, table in sections.items():
        for row in table.rows:
            cells = {h.key or "": _rounded(v, h) for h, v in zip(table.headings, row, strict=True)}
            cells |= {"section": name, **shared}
            rows.append([cells.get(key) for key in header])
    return to_csv(Sheet("Plan", header, rows))


def _rounded(value: Value, heading: tables.Heading) -> Value:
    return round(value, 4 if heading.kind == "share" else 2) if isinstance(value, float) else value


FORMATS: dict[str, tuple[Callable[[Report], bytes], str]] = {
    ".html": (write_html, "text/html"),
    ".xlsx": (write_workbook, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ".csv": (write_csv, "text/csv"),
}
