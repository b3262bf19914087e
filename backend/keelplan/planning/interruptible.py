"""Native solvers hear neither a cancel nor Ctrl-C, so one runs beside a thread that does."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from keelplan.planning.watch import Watch

_POLL_SECONDS = 0.05
Result = TypeVar("Result")


def run_watched(
    solve: Callable[[], Result], interrupt: Callable[[], object], watch: Watch
) -> Result:
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solve)
        try:
            while not wait([solving], _POLL_SECONDS).done:
                watch.check()
        finally:
            while not solving.done():
                interrupt()
                wait([solving], _POLL_SECONDS)
        return solving.result()
