"""Rules for integrating over the unit interval."""

from functools import cache

import numpy as np

from keelplan.arrays import Floats


@cache
def tanh_sinh(count: int, reach: float = 3.0) -> tuple[Floats, Floats]:
    """Nodes in (0, 1) and weights. They crowd to both ends, so a singularity there is harmless."""
    steps = np.linspace(-reach, reach, count)
    inner = np.pi / 2 * np.sinh(steps)
    weights = np.cosh(steps) / np.cosh(inner) ** 2
    return 1 / (1 + np.exp(-2 * inner)), weights / weights.sum()
