"""/airports/{code}/funding"""

from keelplan.service.airports.access import EditedAirport
from keelplan.service.airports.funding import mark_funded
from keelplan.service.airports.schemas import FundingIn, FundingOut
from keelplan.service.api.dependencies import Db
from keelplan.service.api.routing import Router

router = Router(prefix="/airports/{code}/funding", tags=["facilities"])


@router.post("")
def mark_funding(session: Db, airport: EditedAirport, body: FundingIn) -> FundingOut:
    """Set `federally_funded` on every facility of a branch, or of the airport."""
    return FundingOut(changed=mark_funded(session, airport, body.branch, body.federally_funded))
