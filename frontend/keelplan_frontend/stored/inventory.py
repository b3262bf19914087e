"""An airport's facilities with their attributes, which is what a model's terms may name."""

from dataclasses import fields
from itertools import starmap

from sqlalchemy import select
from sqlalchemy.orm import Session

from keelplan.network.records import Facility, Network
from keelplan.service.airports.tables import AirportRow, FacilityRow
from keelplan_frontend.stored.conditions import MAX_KEPT_FACILITIES, records_version
from keelplan_frontend.stored.memo import Memo

_FIELDS = [field.name for field in fields(Facility) if field.name != "shape"]
_inventories = Memo[Network](MAX_KEPT_FACILITIES, lambda network: len(network.facilities))


def load_inventory(session: Session, airport: AirportRow) -> Network:
    """With no history and no shapes."""

    def read() -> Network:
        query = select(*(getattr(FacilityRow, name) for name in _FIELDS))
        query = query.where(FacilityRow.airport_id == airport.id).order_by(FacilityRow.id)
        return Network(tuple(starmap(Facility, session.connection().execute(query).all())))

    return _inventories.get(airport.id, records_version(airport), read)
