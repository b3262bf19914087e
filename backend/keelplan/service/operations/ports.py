"""The port that the site listens on."""

import os
import socket
import threading
import time
from contextlib import suppress

from keelplan.notices import InputError

PORT_PATIENCE_SECONDS = 3.0


def listen(host: str, port: int, *, shared: bool = False) -> socket.socket:
    """Linux deals connections out among the processes that have `shared` a port."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.create_server((host, port), family=family, reuse_port=shared)
    # Connections inherit this. Without it, the second part of an answer waits 40 ms for an ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def free_port(host: str, port: int) -> int:
    """Check that the port can be had, giving a site that is stopping the time to let go of it."""
    deadline = time.monotonic() + PORT_PATIENCE_SECONDS
    while True:
        try:
            with listen(host, port) as probe:
                return int(probe.getsockname()[1])
        except OSError as error:
            if time.monotonic() > deadline:
                message = (
                    f"Cannot listen on {host}, port {port}: {os.strerror(error.errno or 0)}. "
                    "If Keelplan is already running, use that one; if not, give another --port."
                )
                raise InputError.single("port_unavailable", message) from None
        time.sleep(0.2)


def wait_for_site(host: str, port: int, stopping: threading.Event) -> bool:
    while not stopping.wait(0.1):
        with suppress(OSError), socket.create_connection((_reachable(host), port), timeout=1):
            return True
    return False


def _reachable(host: str) -> str:
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)


def address_of(host: str, port: int) -> str:
    host = _reachable(host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
