"""Where each facility is drawn. `place` is its position in the airport's list of facilities."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Piece(NamedTuple):
    place: int
    path: str
    """SVG path data."""


@dataclass(frozen=True, slots=True)
class Axis:
    """The centre line of a straight branch, about which it may be drawn wider."""

    x: float
    y: float
    degrees: float
    length: float
    width: float

    def point(self, lengths: float) -> tuple[float, float]:
        """On the line, so many of its lengths from the middle."""
        angle, reach = math.radians(self.degrees), lengths * self.length
        return self.x + reach * math.cos(angle), self.y + reach * math.sin(angle)


@dataclass(frozen=True, slots=True)
class Label:
    x: float
    y: float
    across: float = 0.0
    """With `down`, the direction in which it stands off that point."""
    down: float = 0.0


@dataclass(frozen=True, slots=True)
class DrawnBranch:
    name: str
    pieces: Sequence[Piece]
    label: Label | None
    axis: Axis | None


@dataclass(frozen=True, slots=True)
class ScaleDrawing:
    """Facilities from their shapes, in metres east and south of a corner."""

    box: tuple[float, float, float, float]
    """Left, top, width and height."""
    branches: Sequence[DrawnBranch]
    """The most important first."""
    widening: int
    """How many times too wide straight branches are drawn until the user zooms in."""
    drawn: int

    @property
    def bottom_up(self) -> list[DrawnBranch]:
        """Where branches cross, the one in more pieces lies on top: a small piece could vanish."""
        return sorted(self.branches, key=lambda branch: -len(branch.pieces))[::-1]


@dataclass(frozen=True, slots=True)
class Strip:
    name: str
    pieces: Sequence[Piece]
    size: float
    """A share of the row where each branch has its own; else in facilities of average area."""
    has_keel: bool


@dataclass(frozen=True, slots=True)
class Schematic:
    """Each branch as a strip of its facilities, with keel in the middle and outband either side."""

    strips_by_use: Sequence[tuple[str, Sequence[Strip]]]
    packed: bool
    """Several branches share a row."""

    @property
    def is_crowded(self) -> bool:
        """With their names, the branches would fill several screens."""
        return sum(len(strips) for _, strips in self.strips_by_use) > 120

    @property
    def has_keel(self) -> bool:
        return any(strip.has_keel for _, strips in self.strips_by_use for strip in strips)
