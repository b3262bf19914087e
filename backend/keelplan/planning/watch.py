"""How a caller follows long work, and stops it."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import TypeVar


class Cancelled(Exception):
    """The caller asked for the work to stop."""


@dataclass(frozen=True, slots=True)
class Watch:
    progress: Callable[[str, float], None] | None = None
    """Called with the stage, in words, and the share of that stage that is done."""
    cancelled: Callable[[], bool] | None = None
    """Asked many times a second, in the middle of a solve too, so it must be cheap."""

    def check(self) -> None:
        if self.cancelled and self.cancelled():
            raise Cancelled

    def report(self, stage: str, share_done: float) -> None:
        self.check()
        if self.progress:
            self.progress(stage, share_done)


UNWATCHED = Watch()


_POLL_SECONDS = 0.05
Result = TypeVar("Result")


def run_watched(
    solve: Callable[[], Result], interrupt: Callable[[], object], watch: Watch
) -> Result:
    """Native solvers hear neither a cancel nor Ctrl-C, so one runs beside a thread that does."""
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
