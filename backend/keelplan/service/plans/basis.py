"""What a plan knew of each facility: enough to say later why another plan differs."""

from typing import NamedTuple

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


def basis_of(network: Network) -> dict[str, FacilityBasis]:
    rated = (one for one in network.inspections if one.pci is not None)
    inspections = {one.facility_id: one for one in sorted(rated, key=lambda one: one.date)}
    works = {one.facility_id: one for one in sorted(network.work, key=lambda one: one.date)}
    basis = {}
    for facility in network.facilities:
        inspection, work = inspections.get(facility.facility_id), works.get(facility.facility_id)
        basis[facility.facility_id] = FacilityBasis(
            facility.branch,
            facility.surface,
            facility.area_m2,
            last_pci=inspection.pci if inspection else None,
            last_inspected=str(inspection.date) if inspection else None,
            last_action=work.action if work else None,
            last_worked=str(work.date) if work else None,
            given_state=facility.state,
        )
    return basis
