"""An airport's facilities with their attributes, which is what a model's terms may name."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.airports.tables import AirportRow, FacilityRow
from keelplan.network.records import Facility, Network
from keelplan_frontend.stored.conditions import MAX_KEPT_FACILITIES, records_version
from keelplan_frontend.stored.memo import Memo

_FIELDS = ("facility_id", "branch", "surface", "area_m2", "use", "location", "state", "attributes")
_inventories = Memo[Network](MAX_KEPT_FACILITIES, lambda network: len(network.facilities))


def load_inventory(session: Session, airport: AirportRow) -> Network:
    """With no history and no shapes."""

    def read() -> Network:
        query = select(*(getattr(FacilityRow, name) for name in _FIELDS))
        query = query.where(FacilityRow.airport_id == airport.id).order_by(FacilityRow.id)
        return Network(tuple(Facility(**row) for row in session.execute(query).mappings()))

    return _inventories.get(airport.id, records_version(airport), read)
