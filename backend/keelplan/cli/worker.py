"""`keelplan worker`."""

import os
from typing import Annotated

import typer

from keelplan.cli.launch import WORKER, become


def worker(
    slots: Annotated[
        int | None,
        typer.Option(min=1, max=16, help="Steps to run at once. Default: the cores, up to 4."),
    ] = None,
) -> None:
    """Run jobs. Start as many workers as you like, on any machines that share the two URLs."""
    if slots:
        os.environ["KEELPLAN_WORKER_SLOTS"] = str(slots)
    become("worker", WORKER)
