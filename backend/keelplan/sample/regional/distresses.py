"""Distresses that are plausible at a PCI. They do not add up to it by ASTM's deduct values."""

from collections.abc import Iterator

import numpy as np

from keelplan.network.records import Distress, Facility

# Each with the PCI below which it shows, its unit, and how much of it a m2 has at PCI 0.
_ASPHALT = (
    ("Weathering", 95, "m2", 0.7),
    ("Longitudinal and transverse cracking", 90, "m", 0.25),
    ("Raveling", 65, "m2", 0.3),
    ("Block cracking", 55, "m2", 0.5),
    ("Alligator cracking", 45, "m2", 0.15),
)
_COMPOSITE = (*_ASPHALT, ("Joint reflection cracking", 92, "m", 0.3))
_CONCRETE = (
    ("Joint seal damage", 92, "slabs", 0.03),
    ("Joint spalling", 82, "slabs", 0.01),
    ("Linear cracking", 70, "slabs", 0.015),
    ("Corner break", 55, "slabs", 0.006),
)
_POINTS_A_SEVERITY = 25


def distresses_found(
    facility: Facility, pci: float, rng: np.random.Generator
) -> Iterator[Distress]:
    """Quantities are for the whole section."""
    kinds = {"PCC": _CONCRETE, "APC": _COMPOSITE}.get(facility.surface, _ASPHALT)
    for name, onset, unit, most in kinds:
        quantity = round(facility.area_m2 * most * (1 - pci / onset) * rng.uniform(0.6, 1.4))
        if quantity > 0:
            severity = "LMH"[min(int(onset - pci) // _POINTS_A_SEVERITY, 2)]
            yield Distress(name, severity, float(quantity), unit)
