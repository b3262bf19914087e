"""The inner loops are compiled by Numba on first use, and kept on disk for later ones."""

import gc
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.event import Listener, register

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, which lets them use vector instructions; infinities keep their meaning.
_SETTINGS = {
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}

plain_int = cast(Callable[[int], int], np.int64)
"""Numba compiles a function anew for each literal number that it is called with. This hides one."""


def inner(function: F) -> F:
    """For functions that only compiled code calls. Python must not: they have no way in."""
    return cast(F, numba.njit(function, no_cpython_wrapper=True, **_SETTINGS))


def lean(function: F) -> F:
    """An inner function that makes and returns no array, and so need count no references."""
    return cast(F, numba.njit(function, no_cpython_wrapper=True, _nrt=False, **_SETTINGS))


def inlined(function: F) -> F:
    """For glue with one caller. Each level of calls has all beneath it compiled over again."""
    return cast(F, numba.njit(function, inline="always", **_SETTINGS))


def compiled(function: F) -> F:
    try:
        return cast(F, numba.njit(function, cache=True, nogil=True, **_SETTINGS))
    except RuntimeError:  # no folder can be written, so every process compiles afresh
        return cast(F, numba.njit(function, nogil=True, **_SETTINGS))


def is_on_disk(function: Any) -> bool:
    """Whether a `compiled` function can be loaded, rather than compiled."""
    folder = getattr(function, "stats", None) and function.stats.cache_path
    return bool(folder and any(Path(folder).glob(f"*.{function.__name__}-*.nbi")))


def drop_stale_code(folder: Path) -> None:
    """Numba sees an edit to a function's own file, but not to one that it calls into."""
    edited = max(source.stat().st_mtime for source in (Path(__file__), *folder.glob("*.py")))
    for index in folder.glob("__pycache__/*.nbi"):
        with suppress(OSError):
            if index.stat().st_mtime < edited:
                index.unlink()


class _CollectorPause(Listener):  # type: ignore[misc]
    """Compiling makes millions of objects, and a fifth of its time goes on looking for garbage."""

    depth, was_enabled = 0, False

    def on_start(self, event: object) -> None:
        if self.depth == 0:
            self.was_enabled = gc.isenabled()
            gc.disable()
        self.depth += 1

    def on_end(self, event: object) -> None:
        self.depth -= 1
        if self.depth == 0 and self.was_enabled:
            gc.enable()


register("numba:compile", _CollectorPause())
