"""`keelplan demo`."""

import os
import sys
import webbrowser
from typing import Annotated

import typer

from keelplan.cli.launch import run_site
from keelplan.cli.serve import DEFAULT_HOST, DEFAULT_PORT, Host, Port, announce
from keelplan.service.operations.demo import load_demo
from keelplan.service.store.database import Store


def demo(
    port: Port = DEFAULT_PORT,
    host: Host = DEFAULT_HOST,
    browser: Annotated[
        bool, typer.Option(help="Open the site in a browser, when run from a terminal.")
    ] = True,
) -> None:
    """Run the site with the two sample airports, whose records are simulated, and plan them."""

    def welcome(store: Store, site: str) -> None:
        address = announce(store, site)
        if browser and sys.stdout.isatty() and _has_screen():
            webbrowser.open(address)

    run_site(host, port, welcome, load_demo)


def _has_screen() -> bool:
    """With none, a text browser would take over the terminal and use up the one-time link."""
    desktop = sys.platform in ("win32", "darwin")
    return desktop or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
