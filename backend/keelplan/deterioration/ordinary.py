"""A model of ordinary airfield pavement. It is assumed, and fitted to no records.

One published fact anchors it: at 179 US airports, pavement was rehabilitated at PCI 61 to 67,
after 15 to 18 years (asphalt) or 32 (concrete). See doi 10.1177/03611981261455036.
"""

import math
from collections.abc import Iterable, Sequence

from keelplan.deterioration.model import INTERCEPT, Duration, Model, UsualPrior
from keelplan.deterioration.published import COMMON_SURFACES, is_concrete, published_model
from keelplan.network.states import PAPER_MIN_PCI
from keelplan.notices import Notice

REHABILITATION_PCI = 64
LIFE_YEARS = {"AC": 17.5, "AAC": 16.0, "APC": 15.0, "PCC": 32.0}
"""The mean age at that PCI. Cracks come up through an overlay, and joints sooner still."""
_QUICKENING = 1.2
"""The PCI lost grows as age to this power."""
_LIFE_SCATTER = 0.3
"""The standard deviation of that age between facilities, as a share of its mean."""
_SHAPES = (1.2, 6.0)

ASSUMED = Notice(
    "ordinary_model",
    "This model is assumed, not fitted to this airport: ordinary pavement, which falls to PCI "
    f"{REHABILITATION_PCI} in 15 to 18 years (asphalt) or 32 (concrete). Add inspections and work, "
    "and fit again, to make it your own.",
)


def ordinary_model(surfaces: Iterable[str] = (), min_pci: Sequence[int] = PAPER_MIN_PCI) -> Model:
    """For the common surfaces and `surfaces`, each of which wears as the one that it is like."""
    names = sorted({*surfaces, *COMMON_SURFACES})
    edges = (100.0, *(floor - 0.5 for floor in min_pci))
    durations = tuple(
        _duration(state, like, names, _life_used(edges[state]) - _life_used(edges[state - 1]))
        for state in range(1, len(edges))
        for like in LIFE_YEARS
    )
    return Model(durations, "ordinary", tuple(min_pci), warnings=(ASSUMED,))


def usual_model(name: UsualPrior, surfaces: Iterable[str], min_pci: Sequence[int]) -> Model:
    """What stands for an airport that has no history, by a scenario's `prior`."""
    return (ordinary_model if name == "ordinary" else published_model)(surfaces, min_pci)


def likeness(surface: str) -> str:
    """The common surface that one of any name is taken for."""
    name = surface.upper()
    if is_concrete(name):
        return "PCC"
    if name in LIFE_YEARS:
        return name
    if "COMPOSITE" in name or ("OVER" in name and is_concrete(name.partition("OVER")[2])):
        return "APC"
    return "AAC" if "OVER" in name else "AC"


def _life_used(pci: float) -> float:
    """The mean age at a PCI, as a share of that at rehabilitation."""
    return math.pow((100 - pci) / (100 - REHABILITATION_PCI), 1 / _QUICKENING)


def _duration(state: int, like: str, surfaces: Sequence[str], share_of_life: float) -> Duration:
    """A stay's variance is in proportion to its mean, so a life's does not depend on the bands."""
    scatter = _LIFE_SCATTER / math.sqrt(share_of_life)
    # A Weibull's shape is very nearly its coefficient of variation to this power.
    shape = min(max(math.pow(scatter, -1.086), _SHAPES[0]), _SHAPES[1])
    scale = LIFE_YEARS[like] * share_of_life / math.gamma(1 + 1 / shape)
    return Duration(
        state,
        tuple(name for name in surfaces if likeness(name) == like),
        {INTERCEPT: math.log(scale)},
        {INTERCEPT: math.log(shape)},
    )
