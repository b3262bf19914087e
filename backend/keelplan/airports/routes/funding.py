"""/airports/{code}/funding"""

from keelplan.airports.funding import mark_funded
from keelplan.airports.schemas import FundingIn, FundingOut
from keelplan.api.dependencies import Db, EditedAirport
from keelplan.api.routing import Router

router = Router(prefix="/airports/{code}/funding", tags=["facilities"])


@router.post("")
def mark_funding(session: Db, airport: EditedAirport, body: FundingIn) -> FundingOut:
    """Set `federally_funded` on every facility of a branch, or of the airport."""
    return FundingOut(changed=mark_funded(session, airport, body.branch, body.federally_funded))
