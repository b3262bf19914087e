"""/tokens, for administrators of all airports."""

from fastapi import Request, Response

from keelplan.service.accounts import tokens
from keelplan.service.accounts.schemas import NewTokenOut, TokenIn, TokenOut
from keelplan.service.api.dependencies import Admin, Db, RowId
from keelplan.service.api.paging import Page, Paging
from keelplan.service.api.routing import Router

router = Router(prefix="/tokens", tags=["tokens"])


@router.get("")
def list_tokens(session: Db, _: Admin, paging: Paging) -> Page[TokenOut]:
    return paging.page(tokens.list_tokens(session, paging.window), TokenOut.of)


@router.post("", status_code=201)
def create_token(
    request: Request, response: Response, session: Db, _: Admin, body: TokenIn
) -> NewTokenOut:
    token, secret = tokens.create_token(session, body.name, body.roles, body.expires_at)
    response.headers["Location"] = f"{request.url.path}/{token.id}"
    return NewTokenOut(**dict(TokenOut.of(token)), token=secret)


@router.get("/{token_id}")
def get_token(session: Db, _: Admin, token_id: RowId) -> TokenOut:
    return TokenOut.of(tokens.get_token(session, token_id))


@router.delete("/{token_id}", status_code=204)
def revoke_token(session: Db, _: Admin, token_id: RowId) -> None:
    """The token stops working at once, and stays in the list as revoked."""
    tokens.revoke_token(session, tokens.get_token(session, token_id))
