"""What the web, worker and scheduler processes have in common."""

import sys
from collections.abc import Callable
from contextlib import closing, suppress

from keelplan.notices import InputError
from keelplan.service.logs import get_log
from keelplan.service.operations.logs import configure_logs
from keelplan.service.operations.settings import OperationsSettings
from keelplan.service.operations.supervisor import exit_with_supervisor
from keelplan.service.settings import Settings
from keelplan.service.store.database import Store

log = get_log(__name__)

BAD_INPUT = 2


def run_service_process(name: str, run: Callable[[Settings, Store], None]) -> None:
    """The command that starts the process has already brought the store up to date."""
    exit_with_supervisor()
    try:
        configure_logs(name)
        settings = Settings.load()
        with closing(Store(settings.database)) as store, suppress(KeyboardInterrupt):
            run(settings, store)
    except InputError as error:
        log.error("cannot start", cause=str(error))
        sys.exit(BAD_INPUT)


def touch_health_file() -> None:
    """A sign of life for container health checks, from processes that listen on no port."""
    if path := OperationsSettings.load().pulse_file:
        with suppress(OSError):  # The health check fails, and so reports it.
            path.touch()
