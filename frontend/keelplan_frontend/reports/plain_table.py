"""The report as one CSV table. Each row's `section` says what it is."""

from keelplan.files.exports.sheets import Sheet, Value, to_csv
from keelplan_frontend.reports import tables
from keelplan_frontend.reports.report import Report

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
