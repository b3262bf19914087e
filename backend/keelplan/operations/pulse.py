"""A sign of life for container health checks, from processes that listen on no port."""

from contextlib import suppress

from keelplan.operations.settings import OperationsSettings


def pulse() -> None:
    if path := OperationsSettings.load().pulse_file:
        with suppress(OSError):  # The health check fails, and so reports it.
            path.touch()
