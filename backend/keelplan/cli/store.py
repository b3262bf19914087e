"""What the commands that use the store have in common."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Annotated

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text
from sqlalchemy.orm import Session

from keelplan.cli.output import printable
from keelplan.service.store.database import open_store

AirportCodes = Annotated[
    list[str] | None,
    typer.Option(metavar="CODE", help="Only at this airport; repeat for more. Default: at all."),
]


@contextmanager
def stored() -> Iterator[Session]:
    """One transaction on the store that the settings name, brought up to date."""
    with closing(open_store()) as store, store.transaction("command line") as session:
        yield session


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(*headings, box=None)
    for row in rows:
        table.add_row(*(Text(printable(str(value))) for value in row))
    Console().print(table)
