"""Places on an airfield, measured along and across a runway."""

import math
from dataclasses import dataclass

_METRES_PER_DEGREE = 111_195.0


@dataclass(frozen=True, slots=True)
class Runway:
    start: tuple[float, float]
    """Latitude and longitude."""
    towards: tuple[float, float]
    width_m: float

    def strip(self, along: tuple[float, float], across: tuple[float, float]) -> list[list[float]]:
        """A closed ring, given in metres from the start and metres left of the centre line."""
        corners = ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
        return [self.point(along[end], across[side]) for end, side in corners]

    def point(self, along: float, across: float) -> list[float]:
        """Longitude and latitude."""
        latitude, longitude = self.start
        squeeze = math.cos(math.radians(latitude))
        angle = math.atan2(self.towards[0] - latitude, (self.towards[1] - longitude) * squeeze)
        east = along * math.cos(angle) - across * math.sin(angle)
        north = along * math.sin(angle) + across * math.cos(angle)
        return [
            round(longitude + east / (_METRES_PER_DEGREE * squeeze), 7),
            round(latitude + north / _METRES_PER_DEGREE, 7),
        ]
