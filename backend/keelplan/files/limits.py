"""How much one reading takes in. docs/reading-files.md states the same figures."""

from dataclasses import dataclass

from keelplan.notices import InputError

MEGABYTE = 2**20

MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_FILES = 500
MAX_TABLES = 500
MAX_ROWS = 1_500_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_DEPTH = 32
MAX_WORKBOOK_DEPTH = 100
"""Charts and drawings nest far deeper than any table."""
MAX_ID_LENGTH = 200


def too_large(what: str, file: str | None) -> InputError:
    message = f"Over the limit of {what}. Split the records into smaller imports."
    return InputError.single("too_large", message, file=file)


def too_deep(levels: int, file: str) -> InputError:
    message = f"The XML nests deeper than the limit of {levels} levels. Export it again."
    return InputError.single("too_deep", message, file=file)


def xml_entities(file: str) -> InputError:
    message = "XML that declares a document type or entities is not read. Remove the DOCTYPE."
    return InputError.single("xml_entities", message, file=file)


@dataclass(slots=True)
class Allowance:
    """What is left of the limits that all the files of one reading share."""

    rows: int
    cells: int
    unpacked_bytes: int
    tables: int

    @classmethod
    def full(cls) -> "Allowance":
        return cls(MAX_ROWS, MAX_CELLS, MAX_UNPACKED_BYTES, MAX_TABLES)

    def spend_row(self, width: int, file: str) -> None:
        self.rows -= 1
        if width > MAX_COLUMNS:
            raise too_large(f"{MAX_COLUMNS:,} columns", file)
        if self.rows < 0:
            raise too_large(f"{MAX_ROWS:,} rows", file)
        self.spend_cells(width, file)

    def spend_cells(self, count: int, file: str) -> None:
        self.cells -= count
        if self.cells < 0:
            raise too_large(f"{MAX_CELLS:,} cells", file)

    def spend_unpacked(self, size: int, file: str) -> None:
        self.unpacked_bytes -= size
        if self.unpacked_bytes < 0:
            raise too_large(f"{MAX_UNPACKED_BYTES // MEGABYTE} MB when unpacked", file)

    def spend_table(self, file: str) -> None:
        self.tables -= 1
        if self.tables < 0:
            raise too_large(f"{MAX_TABLES} sheets, layers and files", file)
