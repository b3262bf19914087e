"""What the web, worker and scheduler processes all do at their start."""

import sys
from collections.abc import Callable
from contextlib import closing, suppress

from keelplan.logs import get_log
from keelplan.notices import InputError
from keelplan.operations.logs import configure_logs
from keelplan.operations.supervisor import exit_with_supervisor
from keelplan.settings import Settings
from keelplan.store.database import Store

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
