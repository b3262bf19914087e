"""A very large airport, made of copies of the sample."""

from dataclasses import replace

from shapely import affinity, geometry

from keelplan.deterioration.published import TABLE_4
from keelplan.files.folder import Folder
from keelplan.network.records import Network
from keelplan.sample.airport import sample_airport
from keelplan.service.store.columns import now

YEARS_OF_HISTORY = 16


def hub(copies: int) -> Folder:
    """144 facilities a copy, laid out in a grid. One copy in seven has lost its work records."""
    sample = sample_airport(now().date())
    one, since = sample.network, now().year - YEARS_OF_HISTORY

    def repeated(records, wanted):
        recent = [record for record in records if record.date.year >= since]
        return tuple(
            replace(record, facility_id=f"{record.facility_id}/{copy}")
            for copy in wanted
            for record in recent
        )

    def moved(facility, copy):
        shape = affinity.translate(geometry.shape(facility.shape), copy % 7 / 14, copy // 7 / 16)
        names = {name: f"{getattr(facility, name)}/{copy}" for name in ("facility_id", "branch")}
        return replace(facility, shape=geometry.mapping(shape), **names)

    network = Network(
        tuple(moved(each, copy) for copy in range(copies) for each in one.facilities),
        repeated(one.inspections, range(copies)),
        repeated(one.work, [copy for copy in range(copies) if copy % 7 != 3]),
        simulated=True,
    )
    return Folder(network, sample.scenario, TABLE_4, ())
