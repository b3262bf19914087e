"""Starting the service's processes, as the commands do."""

import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import NoReturn

from keelplan.notices import InputError, Notice, refuse_if_any
from keelplan.service.domains import domain_modules
from keelplan.service.jobs.broker import attach_broker
from keelplan.service.jobs.settings import JobSettings
from keelplan.service.jobs.sweep import Sweeper
from keelplan.service.logs import get_log
from keelplan.service.operations.logs import configure_logs
from keelplan.service.operations.ports import address_of, free_port, wait_for_site
from keelplan.service.operations.settings import METRICS_FOLDER, OperationsSettings
from keelplan.service.operations.supervisor import Child, stop_signal, supervise
from keelplan.service.settings import EnvironmentSettings, Settings
from keelplan.service.store.database import Store, open_store

log = get_log(__name__)

WEB = ("-m", "keelplan_frontend.web_server")
WORKER = ("-m", "keelplan_worker.worker")
SCHEDULER = ("-m", "keelplan_worker.scheduler")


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
    web_processes = OperationsSettings.load().web_processes
    children = [Child("web", (*WEB, host, str(port), str(n))) for n in range(web_processes)]
    with closing(open_store(settings)) as store, _shared_metrics(web_processes):
        broker = attach_broker(store, settings)
        prepare(store)
        stopping = stop_signal()
        if settings.broker_url is None:
            children += [Child("worker", WORKER), Child("scheduler", SCHEDULER)]
        else:
            # With every worker gone, their jobs should read as waiting and not as running.
            _in_background(Sweeper(store, JobSettings.load()).keep_sweeping, stopping)
            if not broker.answers():
                log.warning("the broker is not answering: check KEELPLAN_BROKER_URL")

        def announce_when_up() -> None:
            if wait_for_site(host, port, stopping):
                announce(store, settings.public_url or address_of(host, port))

        _in_background(announce_when_up)
        supervise(children, stopping)


@contextmanager
def _shared_metrics(web_processes: int) -> Iterator[None]:
    """Several web processes count their requests in files, so that any of them can tell the sum."""
    if web_processes == 1:
        yield
        return
    with tempfile.TemporaryDirectory(prefix="keelplan-metrics-") as os.environ[METRICS_FOLDER]:
        yield


def _in_background(function: Callable[..., object], *arguments: object) -> None:
    threading.Thread(target=function, args=arguments, daemon=True).start()
