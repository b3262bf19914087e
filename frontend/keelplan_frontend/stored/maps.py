"""The map of a stored airport, with or without a plan."""

import json

from sqlalchemy import Text, cast, select
from sqlalchemy.orm import Session

from keelplan.airports.tables import AirportRow, FacilityRow
from keelplan.network.records import Facility
from keelplan.plans.parts import plan_overview, plan_timeline
from keelplan.plans.tables import PlanRow
from keelplan_frontend.airfield.drawing import ScaleDrawing, Schematic
from keelplan_frontend.airfield.layers import Layer, joined, present_layers
from keelplan_frontend.airfield.plan_layers import Track, plan_layers
from keelplan_frontend.airfield.schematic import draw_schematic
from keelplan_frontend.airfield.to_scale import draw_to_scale
from keelplan_frontend.airfield.view import MapView
from keelplan_frontend.condition.airport import AirportCondition
from keelplan_frontend.stored.conditions import MAX_KEPT_FACILITIES
from keelplan_frontend.stored.memo import Memo

_drawings = Memo[tuple[int, ScaleDrawing | None, Schematic]](
    MAX_KEPT_FACILITIES, lambda drawings: drawings[0]
)
_plan_layers = Memo[tuple[int, list[Layer]]](MAX_KEPT_FACILITIES, lambda layers: layers[0])


def load_map(
    session: Session,
    airport: AirportRow,
    condition: AirportCondition,
    plan: PlanRow | None = None,
    *,
    schematic: bool | None = None,
) -> MapView:
    """To scale if most facilities have shapes, unless `schematic` says which is wanted."""
    facilities = [one.facility for one in condition.facilities]
    to_scale, strips = _load_drawings(session, airport, facilities)
    layers = present_layers(condition)
    if plan:
        layers = joined(*layers, *_load_plan_layers(session, plan, facilities))
    if schematic is None:
        schematic = not (to_scale and to_scale.shows_most_of(len(facilities)))
    drawing = strips if schematic or not to_scale else to_scale
    return MapView(condition, drawing, layers, has_shapes=to_scale is not None)


def _load_drawings(
    session: Session, airport: AirportRow, facilities: list[Facility]
) -> tuple[ScaleDrawing | None, Schematic]:
    """Drawn again only if the facilities have changed, and not for a new inspection."""
    query = select(FacilityRow.facility_id, cast(FacilityRow.shape, Text))
    texts = session.connection().execute(query.where(FacilityRow.airport_id == airport.id)).all()

    def draw() -> tuple[int, ScaleDrawing | None, Schematic]:
        shapes = {facility_id: json.loads(text) for facility_id, text in texts if text}
        return len(facilities), draw_to_scale(facilities, shapes), draw_schematic(facilities)

    return _drawings.get(airport.id, (hash(tuple(map(tuple, texts))), facilities), draw)[1:]


def _load_plan_layers(session: Session, plan: PlanRow, facilities: list[Facility]) -> list[Layer]:
    def colour() -> tuple[int, list[Layer]]:
        tracks = {
            facility_id: Track(*(future[field] for field in Track._fields))
            for facility_id, future in plan_timeline(session, plan).items()
        }
        return len(facilities), plan_layers(facilities, plan_overview(session, plan), tracks)

    names = [(facility.facility_id, facility.branch) for facility in facilities]
    return _plan_layers.get(plan.id, (plan.created_at, names), colour)[1]
