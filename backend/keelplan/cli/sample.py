"""`keelplan sample`: the sample airport as a network folder."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from keelplan.files.folder_export import write_folder
from keelplan.notices import InputError
from keelplan.sample.airport import sample_airport


def sample(folder: Annotated[Path, typer.Argument(help="A new or empty folder.")]) -> None:
    """Write the sample airport's files. Its history is simulated and its costs are assumed."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        message = "There is something here already. Name a new or empty folder."
        raise InputError.single("folder_not_empty", message, file=str(folder))
    write_folder(sample_airport(datetime.now(UTC).date()), folder)
    typer.echo(f"Wrote the sample airport (simulated). Next: keelplan plan {folder}", err=True)
