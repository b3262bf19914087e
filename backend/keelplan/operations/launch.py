"""Starting the service's processes, as the commands do."""

import os
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import NoReturn

from keelplan.domains import domain_modules
from keelplan.jobs.doorbell import attach_doorbell
from keelplan.jobs.settings import JobSettings
from keelplan.jobs.sweep import Sweeper
from keelplan.logs import get_log
from keelplan.notices import InputError, Notice, refuse_if_any
from keelplan.operations.logs import configure_logs
from keelplan.operations.supervisor import Child, stop_signal, supervise
from keelplan.settings import EnvironmentSettings, Settings
from keelplan.store.database import Store, open_store

log = get_log(__name__)

SITE = "keelplan_frontend.app:create_app"
WORKER = ("-m", "keelplan_worker.worker")
SCHEDULER = ("-m", "keelplan_worker.scheduler")
PORT_PATIENCE_SECONDS = 3.0


def checked_settings() -> Settings:
    """Refuse every bad setting at once, before anything starts."""
    domain_modules("settings")
    errors: list[Notice] = []
    for group in EnvironmentSettings.__subclasses__():
        try:
            group.load()
        except InputError as error:
            errors += error.notices
    refuse_if_any(sorted(errors, key=str))
    return Settings.load()


def become(name: str, arguments: tuple[str, ...]) -> NoReturn:
    """Bring the store up to date, then turn into the worker or the scheduler."""
    open_store(checked_settings()).close()
    if os.name == "posix":
        os.execv(sys.executable, [sys.executable, "-P", *arguments])
    configure_logs(name)
    supervise([Child(name, arguments)], stop_signal())
    sys.exit()


def run_site(
    host: str,
    port: int,
    announce: Callable[[Store, str], object],
    prepare: Callable[[Store], None] = lambda store: None,
) -> None:
    """Serve until told to stop. `announce` gets the site's address once it answers."""
    settings = checked_settings()
    configure_logs("serve")
    port = free_port(host, port)
    children = [Child("web", ("-m", "keelplan.operations.web_server", SITE, host, str(port)))]
    with closing(open_store(settings)) as store:
        doorbell = attach_doorbell(store, settings)
        prepare(store)
        stopping = stop_signal()
        if settings.broker_url is None:
            children += [Child("worker", WORKER), Child("scheduler", SCHEDULER)]
        else:
            # With every worker gone, their jobs should read as waiting and not as running.
            _in_background(Sweeper(store, JobSettings.load()).keep_sweeping, stopping)
            if not doorbell.answers():
                log.warning("the broker is not answering: check KEELPLAN_BROKER_URL")

        def announce_when_up() -> None:
            if _wait_for_site(_reachable(host), port, stopping):
                announce(store, settings.public_url or _address(_reachable(host), port))

        _in_background(announce_when_up)
        supervise(children, stopping)


def free_port(host: str, port: int) -> int:
    """Check that the port can be had, giving a site that is stopping the time to let go of it."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    deadline = time.monotonic() + PORT_PATIENCE_SECONDS
    while True:
        try:
            with socket.create_server((host, port), family=family) as probe:
                return int(probe.getsockname()[1])
        except OSError as error:
            if time.monotonic() > deadline:
                message = (
                    f"Cannot listen on {host}, port {port}: {os.strerror(error.errno or 0)}. "
                    "If Keelplan is already running, use that one; if not, give another --port."
                )
                raise InputError.single("port_unavailable", message) from None
        time.sleep(0.2)


def _wait_for_site(host: str, port: int, stopping: threading.Event) -> bool:
    while not stopping.wait(0.1):
        with suppress(OSError), socket.create_connection((host, port), timeout=1):
            return True
    return False


def _reachable(host: str) -> str:
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)


def _address(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _in_background(function: Callable[..., object], *arguments: object) -> None:
    threading.Thread(target=function, args=arguments, daemon=True).start()
