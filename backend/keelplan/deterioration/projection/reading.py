"""Reading a PCI: its place in its band tells how much of the stay in that state has passed."""

from collections.abc import Sequence

import numpy as np

from keelplan.arrays import Floats, Ints
from keelplan.deterioration.model import Noise

PROGRESS_STEPS = 64
"""The share of a stay that has passed is tabulated in this many steps."""
NO_READING = 1000.0
"""A scatter under which the place in the band says nothing."""
_STRAY = 0.03
"""The share of ratings that fall anywhere in their band."""
_INTO_WORST = 8.0
"""The worst state has no duration, so its PCI is pictured this many points below its edge."""
_LOGISTIC_SCALE = 3**0.5 / np.pi


def band_edges(min_pci: Sequence[int]) -> Floats:
    """From 100 down to 0. PCI is rounded half up, so an edge lies half a point below a floor."""
    return np.array([100.0, *(floor - 0.5 for floor in min_pci), 0.0])


def states_of(pci: Floats, min_pci: Sequence[int]) -> Ints:
    """Counted from 0."""
    states: Ints = (pci[:, None] < band_edges(min_pci)[1:-1]).sum(axis=1)
    return states


def progress_steps(ages: Floats, remaining: Floats) -> Ints:
    """`[life, age, remaining]`: the step of age / (age + remaining)."""
    share = ages[:, :, None] / (ages[:, :, None] + remaining[:, None, :] + 1e-9)
    return np.clip((share * PROGRESS_STEPS).astype(np.intp), 0, PROGRESS_STEPS - 1)


def reading_weights(pci: Floats, min_pci: Sequence[int], noise: Noise) -> Floats:
    """`[life, true state, step]`: the density of each PCI within its band, against a flat one."""
    edges, rated = band_edges(min_pci), states_of(pci, min_pci)
    bands = [noise.band(min(state, len(min_pci))) for state in range(1, len(edges))]
    lost = ((np.arange(PROGRESS_STEPS) + 0.5) / PROGRESS_STEPS) ** [[band.bend] for band in bands]
    path = edges[:-1, None] + np.diff(edges)[:, None] * lost  # [true state, step]
    path[-1] = edges[-2] - _INTO_WORST
    scale = np.array([[band.scatter] for band in bands]) * _LOGISTIC_SCALE
    top, bottom, seen = (
        (x[:, None, None] - path) / scale for x in (edges[rated], edges[rated + 1], pci)
    )
    # Logistic scatter, cut to the band. With cosh, its density and its mass both stay exact.
    log_density = _log_cosh(top / 2) + _log_cosh(bottom / 2) - 2 * _log_cosh(seen / 2)
    half = (top - bottom) / 2
    weights: Floats = np.exp(log_density - half) * 2 * half / -np.expm1(-2 * half)
    return _STRAY + (1 - _STRAY) * weights


def _log_cosh(value: Floats) -> Floats:
    result: Floats = np.abs(value) + np.log((1 + np.exp(-2 * np.abs(value).clip(max=20))) / 2)
    return result
