"""Each kind of report by its suffix, with its writer and its media type."""

from collections.abc import Callable

from keelplan_frontend.reports.plain_table import write_csv
from keelplan_frontend.reports.printable import write_html
from keelplan_frontend.reports.report import Report
from keelplan_frontend.reports.workbook import write_workbook

FORMATS: dict[str, tuple[Callable[[Report], bytes], str]] = {
    ".html": (write_html, "text/html"),
    ".xlsx": (write_workbook, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ".csv": (write_csv, "text/csv"),
}
