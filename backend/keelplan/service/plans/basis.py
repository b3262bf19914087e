"""What a plan knew of each facility: enough to say later why another plan differs."""

from collections.abc import Sequence
from typing import NamedTuple

from keelplan.deterioration.lives import records_by_facility
from keelplan.network.records import Network


class FacilityBasis(NamedTuple):
    """It is stored as a list, so a new field goes last and has a default."""

    branch: str
    surface: str
    area_m2: float
    last_pci: float | None = None
    last_inspected: str | None = None
    last_action: str | None = None
    last_worked: str | None = None
    given_state: int | None = None


def basis_of(network: Network, min_pci: Sequence[int]) -> dict[str, FacilityBasis]:
    basis = {}
    for records in records_by_facility(network, min_pci):
        facility = records.facility
        pci, rated = next(((one.pci, str(one.date)) for one in records.ratings[-1:]), (None, None))
        action, worked = next(
            ((one.action, str(one.date)) for one in records.work[-1:]), (None, None)
        )
        place = facility.branch, facility.surface, facility.area_m2
        basis[facility.facility_id] = FacilityBasis(
            *place, pci, rated, action, worked, facility.state
        )
    return basis
