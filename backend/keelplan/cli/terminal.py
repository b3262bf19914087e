"""Results and progress for a reader at a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from keelplan.cli.output import printable, stdout_silenced
from keelplan.planning.watch import Watch

_FILE_WIDTH = 200
"""In a file or a pipe, no table need be squeezed."""


def show(parts: Iterable[RenderableType]) -> None:
    console = Console(highlight=False, markup=False, emoji=False)
    if not console.is_terminal:
        console.width = _FILE_WIDTH
    for part in parts:
        console.print(part)


def table(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """The first column is text and the others are figures. What does not fit wraps, uncut."""
    made = Table(title=f"\n{title}", title_justify="left", box=box.SIMPLE_HEAD, show_edge=False)
    made.min_width = len(title)
    for number, header in enumerate(headers):
        made.add_column(header, justify="right" if number else "left", overflow="fold")
    for row in rows:
        made.add_row(*(Text(printable(cell)) for cell in row))
    return made


def labels(*, simulated: bool, assumed: bool = False) -> Iterator[str]:
    if simulated:
        yield "These records are simulated, not a real airport's."
    if assumed:
        yield "The costs are assumed, not this airport's own."


def plus_or_minus(error: float | None) -> str:
    return f" ± {error:,.0f}" if error else ""


@contextmanager
def progress_bar() -> Iterator[Watch]:
    """A bar on standard error, where that is a terminal. Solvers' own printing is dropped."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn())
    bar = Progress(
        *columns,
        TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
    )
    with stdout_silenced(), bar:
        task = bar.add_task("Reading", total=1)
        yield Watch(lambda stage, share: bar.update(task, description=stage, completed=share))
