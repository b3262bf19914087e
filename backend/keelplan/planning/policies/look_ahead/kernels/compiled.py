"""How the look-ahead's loops are compiled.

Those that allocate nothing do without reference counts, which would take most of the time where
tuples of arrays are passed for each item of a menu.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from keelplan.planning.fast.kernels.compiled import compiled

__all__ = ["compiled", "compiled_in_place", "inlined", "inner"]
F = TypeVar("F", bound=Callable[..., Any])
_SETTINGS = {
    "_nrt": False,
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def inner(function: F) -> F:
    """For what only compiled code calls."""
    return cast(F, numba.njit(function, no_cpython_wrapper=True, **_SETTINGS))


def inlined(function: F) -> F:
    return cast(F, numba.njit(function, inline="always", **_SETTINGS))


def compiled_in_place(function: F) -> F:
    """For what Python calls, with the arrays to fill."""
    try:
        return cast(F, numba.njit(function, cache=True, nogil=True, **_SETTINGS))
    except RuntimeError:  # no folder can be written, so every process compiles afresh
        return cast(F, numba.njit(function, nogil=True, **_SETTINGS))


# Numba sees an edit to a function's own file, but not to one that it calls into.
_EDITED = max(source.stat().st_mtime for source in Path(__file__).parent.glob("*.py"))
for _index in Path(__file__).parent.glob("__pycache__/*.nbi"):
    with suppress(OSError):
        if _index.stat().st_mtime < _EDITED:
            _index.unlink()
