"""The colours of data, for pages, maps and charts alike.

Ordered scales run from blue through yellow to red and vary in lightness, so that they survive
every common form of colour blindness.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from keelplan.condition.airport import AirportCondition
from keelplan.condition.groups import Group
from keelplan.network.actions import DO_NOTHING
from keelplan.network.states import PCI_FLOORS, state_of
from keelplan_frontend.design.formats import pci_range, state_label

INK = "#17232e"
INK_SOFT = "#4d5b68"
LINE = "#dfe2e2"
ACCENT = "#17587f"
BAD = "#a02c1c"
NO_DATA = "#c9ced2"
CATEGORIES = (
    "#17587f", "#e8a62e", "#58ade0", "#2a9483", "#8a4a1a", "#8d62c9", "#2d2440", "#f3e58a",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Swatch:
    """One entry of a legend."""

    label: str
    colour: str

    @property
    def text_colour(self) -> str:
        """Ink or white, whichever reads better on this colour."""
        red, green, blue = ((channel / 255) ** 2.2 for channel in _channels(self.colour))
        return INK if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.22 else "#ffffff"


PCI_BANDS = (
    Swatch("Good", "#1f6396"),
    Swatch("Satisfactory", "#64a8d1"),
    Swatch("Fair", "#c3e0e8"),
    Swatch("Poor", "#f7d96f"),
    Swatch("Very poor", "#ee9a45"),
    Swatch("Serious", "#c2452a"),
    Swatch("Failed", "#6e1a2a"),
)
NOT_RATED = Swatch("Not rated", NO_DATA)

RISK_CEILINGS = (0.05, 0.15, 0.30, 0.50)
RISK_BANDS = (
    Swatch("Under 5%", "#c3e0e8"),
    Swatch("5–15%", "#f7d96f"),
    Swatch("15–30%", "#ee9a45"),
    Swatch("30–50%", "#c2452a"),
    Swatch("50% or more", "#6e1a2a"),
)

_BANDS_FOR_STATES = {
    2: (0, 5),
    3: (0, 3, 5),
    4: (0, 2, 3, 5),
    5: (0, 1, 3, 4, 5),
    6: (0, 1, 2, 3, 4, 5),
    7: (0, 1, 2, 3, 4, 5, 6),
}


@lru_cache(maxsize=2048)
def pci_band_index(pci: float) -> int:
    """The place in `PCI_BANDS` of a PCI."""
    return state_of(pci, PCI_FLOORS) - 1


def pci_swatch(pci: float | None) -> Swatch:
    return NOT_RATED if pci is None else PCI_BANDS[pci_band_index(pci)]


def risk_band_index(chance: float) -> int:
    """The place in `RISK_BANDS` of a chance."""
    return bisect_right(RISK_CEILINGS, chance + 1e-9)


def state_colours(state_count: int) -> tuple[str, ...]:
    """One colour for each state, the best first."""
    return tuple(PCI_BANDS[band].colour for band in _BANDS_FOR_STATES[state_count])


def state_swatches(min_pci: Sequence[int]) -> tuple[Swatch, ...]:
    colours = enumerate(state_colours(len(min_pci) + 1), 1)
    return tuple(Swatch(state_label(state, min_pci), colour) for state, colour in colours)


def pci_legend() -> tuple[Swatch, ...]:
    """The bands, each with its range in its label."""
    return tuple(
        Swatch(f"{band.label} {pci_range(place, PCI_FLOORS)}", band.colour)
        for place, band in enumerate(PCI_BANDS, 1)
    )


def category_colours(names: Iterable[str]) -> dict[str, str]:
    """Colours for actions or surfaces, in the order given. Doing nothing is always grey."""
    others = [name for name in dict.fromkeys(names) if name != DO_NOTHING]
    colours = {name: CATEGORIES[place % len(CATEGORIES)] for place, name in enumerate(others)}
    return {**colours, DO_NOTHING: NO_DATA}


def translucent(colour: str, opacity: float) -> str:
    """A colour for the band around a line."""
    red, green, blue = _channels(colour)
    return f"rgba({red},{green},{blue},{opacity})"


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def condition_scale(condition: AirportCondition) -> Sequence[Swatch]:
    """The bands of PCI or, where the files gave states and no PCI, the states."""
    by_state = condition.whole.pci is None and condition.whole.is_rated
    return state_swatches(condition.scenario.min_pci) if by_state else PCI_BANDS


def condition_shares(condition: AirportCondition, group: Group) -> list[tuple[Swatch, float]]:
    """How a group's area divides along that scale, and what is left unrated."""
    scale = condition_scale(condition)
    shares = group.band_shares if scale is PCI_BANDS else group.state_shares(len(scale))
    return [*zip(scale, shares, strict=True), (NOT_RATED, round(1 - sum(shares), 9))]
