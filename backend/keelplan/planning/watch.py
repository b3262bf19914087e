"""How a caller follows long work, and stops it."""

from collections.abc import Callable
from dataclasses import dataclass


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
