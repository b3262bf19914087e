"""`keelplan sample`: a sample airport as a network folder."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from keelplan.files.folder_export import write_folder
from keelplan.notices import InputError
from keelplan.sample.catalog import SAMPLES, SampleName


def sample(
    folder: Annotated[Path, typer.Argument(help="A new or empty folder.")],
    name: Annotated[
        SampleName,
        typer.Option(help="`regional` is a whole airfield on a short budget; `ohare`, runways."),
    ] = "ohare",
) -> None:
    """Write a sample airport's files. Its history is simulated and its costs are assumed."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        message = "There is something here already. Name a new or empty folder."
        raise InputError.single("folder_not_empty", message, file=str(folder))
    write_folder(SAMPLES[name].make(datetime.now(UTC).date()), folder)
    typer.echo(f"Wrote the sample airport (simulated). Next: keelplan plan {folder}", err=True)
