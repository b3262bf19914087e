"""Tables in a web page, which is what many web applications save under the name .xls."""

from html.parser import HTMLParser

from keelplan.files.formats.grid import Cell, Grid, Opening, damage_refused, raised
from keelplan.files.limits import MAX_COLUMNS
from keelplan.notices import InputError


def open_html(file: str, text: str, opening: Opening) -> None:
    if "urn:schemas-microsoft-com:office:spreadsheet" in text[:2000]:
        message = "This is an XML spreadsheet. Open it in Excel, and save it as xlsx."
        raise InputError.single("unsupported_format", message, file=file)
    parser = _Tables(file, opening)
    with damage_refused("web page", file):
        parser.feed(text)
    parser.end_row()
    if not parser.grid.rows:
        message = "This is a web page with no table in it. Export the table as xlsx or CSV."
        raise InputError.single("unsupported_format", message, file=file)
    opening.keep(parser.grid)


class _Tables(HTMLParser):
    """Gathers the rows of every table into one grid, as a spreadsheet shows the page."""

    def __init__(self, file: str, opening: Opening) -> None:
        super().__init__()
        self.grid = Grid(file)
        self._opening = opening
        self._cells: list[list[str]] = []
        self._open_cell: list[str] | None = None
        self._is_raised = False
        self._spanning: dict[int, tuple[int, list[str]]] = {}
        """By column: the last row that a cell from above reaches, and its text."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.end_row()
        elif tag in ("td", "th") and len(self._cells) <= MAX_COLUMNS:
            self._start_cell({name: int(n) for name, n in attrs if n and n.isdecimal()})
        elif tag == "br":
            self.handle_data(" ")
        elif tag == "sup":
            self._is_raised = True

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._open_cell = None
        elif tag == "sup":
            self._is_raised = False

    def handle_data(self, data: str) -> None:
        if self._open_cell is not None:
            self._open_cell.append(raised(data) if self._is_raised else data)

    def end_row(self) -> None:
        if self._cells:
            self._take_spanning()
            self._opening.allowance.spend_row(len(self._cells), self.grid.file)
            row: list[Cell] = [" ".join("".join(parts).split()) for parts in self._cells]
            self.grid.add(len(self.grid.rows) + 1, row)
        self._cells = []

    def _start_cell(self, spans: dict[str, int]) -> None:
        self._take_spanning()
        self._open_cell, self._is_raised = [], False
        last_row = len(self.grid.rows) + spans.get("rowspan", 1) - 1
        self._spanning[len(self._cells)] = (last_row, self._open_cell)
        self._cells.append(self._open_cell)
        self._cells.extend([] for _ in range(min(spans.get("colspan", 1), MAX_COLUMNS) - 1))

    def _take_spanning(self) -> None:
        while (above := self._spanning.get(len(self._cells))) and above[0] >= len(self.grid.rows):
            self.grid.merged.setdefault(len(self._cells), []).append(len(self.grid.rows) + 1)
            self._cells.append(above[1])
