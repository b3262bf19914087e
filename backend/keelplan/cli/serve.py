"""`keelplan serve`, and `worker` and `scheduler`, which each run one part of it."""

import os
from typing import Annotated

import typer

from keelplan.cli.launch import SCHEDULER, WORKER, become, run_site
from keelplan.service.accounts.first_start import first_sign_in_link
from keelplan.service.store.database import Store

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8000
Host = Annotated[
    str, typer.Option(help="The address to listen on. 0.0.0.0 opens the site to the network.")
]
Port = Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")]


def serve(port: Port = DEFAULT_PORT, host: Host = DEFAULT_HOST) -> None:
    """Bring the store up to date and run the site.

    With no KEELPLAN_BROKER_URL set, it runs a worker and the scheduler too.
    """
    run_site(host, port, announce)


def announce(store: Store, site: str) -> str:
    """Returns the address at which to begin."""
    link = first_sign_in_link(store, site)
    print(f"Keelplan is running at {site} (Ctrl-C stops it).", flush=True)
    if link:
        print(f"Sign in with this one-time link: {link}", flush=True)
    return link or site


def scheduler() -> None:
    """Fire schedules as they fall due. A second scheduler is harmless: each firing happens once."""
    become("scheduler", SCHEDULER)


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
