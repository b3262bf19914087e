"""The report as a workbook, with charts that follow its cells."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from keelplan.files.exports.sheets import LONGEST_CELL, Value
from keelplan_frontend.design import palette
from keelplan_frontend.design.formats import words
from keelplan_frontend.reports import tables
from keelplan_frontend.reports.report import Report
from keelplan_frontend.reports.tables import ReportTable
from keelplan_frontend.summaries.score import ScoreLine

_SHEETS = {
    "Summary": tables.summary,
    "Score": tables.score_by_year,
    "Work list": tables.work_list,
    "Work to come": tables.coming_work,
    "Capital programme": tables.projects,
    "Project facilities": tables.project_work,
    "In no project": tables.left_out,
    "Cost by year": tables.cost_by_year,
    "Condition": tables.condition,
    "Risk by branch": tables.risk,
    "Shortfalls": tables.shortfalls,
    "Usual practice": tables.usual_practice,
    "Budgets": tables.budgets,
    "Limits on risk": tables.risk_limits,
    "Assumptions": tables.assumptions,
}
_EVEN_IF_EMPTY = ("Work list", "Capital programme")
_HEADER_ROW = 1
_KINDS: dict[str, tuple[int, dict[str, Any]]] = {
    "name": (40, {"align": "left", "indent": 1}),
    "action": (40, {"align": "left", "indent": 1}),
    "text": (72, {"align": "left", "indent": 1}),
    "year": (9, {"num_format": "0", "align": "center"}),
    "amount": (15, {"num_format": "#,##0", "align": "right"}),
    "share": (11, {"num_format": "0.0%", "align": "right"}),
    "score": (15, {"num_format": "0.0", "align": "right"}),
}
"""Each kind of column's width, which for names is the greatest, and its format."""
_LINE_POINTS, _MOST_LINES = 15, 27
_MEAN, _BUDGET, _FIRST_ACTION = 1, 4, 5
"""Columns of `tables.cost_by_year`."""


def write_workbook(report: Report) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for name, make in _SHEETS.items():
            table = make(report)
            if table.rows or name in _EVEN_IF_EMPTY:
                _fill(book, book.add_worksheet(name), table, report.labels)
        _chart_costs(book, report)
        if lines := report.summary.score_lines:
            _chart_scores(book, lines)
        states = enumerate(palette.state_colours(len(report.given.plan.min_pci) + 1), 1)
        rows = len(report.summary.state_shares)
        _chart(book, "Condition", rows, dict(reversed(list(states))), "percent_stacked", "0%")
    return stream.getvalue()


def _fill(book: Any, sheet: Any, table: ReportTable, labels: str) -> None:
    title = f"{table.title} ({labels})" if labels else table.title
    sheet.set_row(0, 1.6 * _LINE_POINTS)
    _write(sheet, 0, 0, title, book.add_format({"bold": True, "font_size": 14, "valign": "top"}))
    lines = [1] * (1 + len(table.rows))
    for column, heading in enumerate(table.headings):
        width, style = _KINDS[heading.kind]
        values = [_shown(heading, row[column]) for row in table.rows]
        if heading.kind in ("name", "action"):
            width = min(max(len(str(one)) for one in (heading.label, *values)) + 5, width)
        sheet.set_column(column, column, width)
        header = book.add_format({**style, "bold": True, "bottom": 1, "text_wrap": True})
        cells = book.add_format({"valign": "top", "text_wrap": True, **style})
        for place, value in enumerate((heading.label, *values)):
            _write(sheet, _HEADER_ROW + place, column, value, cells if place else header)
            lines[place] = max(lines[place], _lines(value, width))
    # Excel fits rows to wrapped text by itself, but LibreOffice does not.
    for place, needed in enumerate(lines):
        if needed > 1:
            sheet.set_row(_HEADER_ROW + place, min(needed, _MOST_LINES) * _LINE_POINTS)
    if table.headings[0] in (tables.FACILITY, tables.BRANCH):
        sheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(table.rows), len(table.headings) - 1)
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
    sheet.repeat_rows(0, _HEADER_ROW)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _shown(heading: tables.Heading, value: Value) -> Value:
    return words(value) if heading.kind == "action" and isinstance(value, str) else value


def _lines(value: Value, width: int) -> int:
    """A width counts digits, which are wider than most letters, so this errs on the high side."""
    return math.ceil(len(value) / width) if isinstance(value, str) else 1


def _write(sheet: Any, row: int, column: int, value: Value, style: Any) -> None:
    """Never by `write`, which would make a formula or a link of users' text."""
    if not isinstance(value, str):
        if value is not None:
            sheet.write_number(row, column, value, style)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would copy such text into the file as XML. In parts, it escapes it.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:LONGEST_CELL], style)
    else:
        sheet.write_string(row, column, value[:LONGEST_CELL], style)


def _chart_costs(book: Any, report: Report) -> None:
    years, colours = report.summary.cost_years, report.summary.colours
    series = {n: colours[action] for n, action in enumerate(years[0].by_action, _FIRST_ACTION)}
    name = "Cost by year"
    chart = _chart(book, name, len(years), series or {_MEAN: palette.ACCENT}, "stacked", "#,##0")
    if report.given.plan.budget:
        budget = book.add_chart({"type": "line"})
        line = {"color": palette.INK, "dash_type": "dash", "width": 1.5}
        budget.add_series({**_series(name, len(years), _BUDGET), "line": line})
        chart.combine(budget)


def _chart_scores(book: Any, lines: Sequence[ScoreLine]) -> None:
    chart, rows = book.add_chart({"type": "line"}), len(lines[0].scores)
    colours = [*palette.CATEGORIES[: len(lines) - 1], palette.INK_SOFT]
    for column, colour in enumerate(colours, 1):
        line = {"color": colour, "width": 3 if column == 1 else 1.5}
        chart.add_series({**_series("Score", rows, column), "line": line})
    lowest = min(min(one.scores) for one in lines)
    _place(book, "Score", rows, chart, {"min": lowest // 10 * 10, "num_format": "0"})


def _chart(
    book: Any, name: str, rows: int, colours: Mapping[int, str], stacking: str, numbers: str
) -> Any:
    """Columns, under the sheet's table. `colours` says which of its columns are drawn."""
    chart = book.add_chart({"type": "column", "subtype": stacking})
    for column, colour in colours.items():
        chart.add_series({**_series(name, rows, column), "fill": {"color": colour}, "gap": 50})
    # Left to itself, the axis starts just under the lowest bar where a budget makes all alike.
    _place(book, name, rows, chart, {"min": 0, "num_format": numbers})
    return chart


def _place(book: Any, name: str, rows: int, chart: Any, y_axis: Mapping[str, object]) -> None:
    chart.set_title({"name": [name, 0, 0], "name_font": {"size": 12}})
    grid = {"visible": True, "line": {"color": palette.LINE}}
    chart.set_y_axis({**y_axis, "major_gridlines": grid})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 860, "height": 360})
    book.get_worksheet_by_name(name).insert_chart(_HEADER_ROW + rows + 2, 0, chart)


def _series(name: str, rows: int, column: int) -> dict[str, Sequence[object]]:
    first, last = _HEADER_ROW + 1, _HEADER_ROW + rows
    return {
        "name": [name, _HEADER_ROW, column],
        "categories": [name, first, 0, last, 0],
        "values": [name, first, column, last, column],
    }
