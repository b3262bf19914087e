"""Administering API tokens."""

from datetime import timedelta

from fastapi import APIRouter, Response

from keelplan.service.accounts import tokens
from keelplan.service.accounts.schemas import TokenOut
from keelplan.service.api.dependencies import RowId
from keelplan.service.store.columns import now
from keelplan_frontend.pages.accounts.choices import chosen_role, render_admin
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import AdminPage, SitePage

router = APIRouter(prefix="/admin/tokens")
_LIFETIMES = {"30": "In 30 days", "90": "In 90 days", "365": "In a year", "never": "Never"}


@router.get("")
def token_list(page: AdminPage) -> Response:
    return _render(page, Form({"days": "365"}))


@router.post("")
def add_token(page: AdminPage, form: PostedForm) -> Response:
    name, roles = form.required("name"), {form.required("airport"): chosen_role(form)}
    days = form.text("days")
    if days not in _LIFETIMES:
        form.errors["days"] = "Choose when it expires."
    if not form.failed:
        expires_at = None if days == "never" else now() + timedelta(days=int(days))
        with form.catching({"roles": "airport"}):
            _, secret = tokens.create_token(page.session, name, roles, expires_at)
            return _render(page, Form({"days": days}), secret=secret)
    return _render(page, form)


@router.post("/{token_id}/revoke")
def withdraw_token(page: AdminPage, token_id: RowId) -> Response:
    token = tokens.get_token(page.session, token_id)
    tokens.revoke_token(page.session, token)
    return page.redirect("/admin/tokens", f"The token {token.name} no longer works.")


def _render(page: SitePage, form: Form, secret: str | None = None) -> Response:
    return render_admin(
        page,
        "tokens",
        form=form,
        secret=secret,
        tokens=[TokenOut.of(token) for token in reversed(tokens.list_tokens(page.session).items)],
        lifetimes=_LIFETIMES.items(),
    )
