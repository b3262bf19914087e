"""A user's own password, roles and sign-ins."""

from fastapi import APIRouter, Response

from keelplan.service.accounts import passwords, sign_ins
from keelplan.service.accounts.cookies import visitor_of
from keelplan.service.accounts.grants import describe_roles, roles_of
from keelplan.service.accounts.tables import SignInRow, UserRow
from keelplan.service.api.dependencies import RowId
from keelplan.service.refusals import Forbidden, NotSignedIn
from keelplan_frontend.pages.accounts.choices import browser_name
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import SignedInPage, SitePage
from keelplan_frontend.web.sidebar import SidebarEntry

router = APIRouter(prefix="/account")
SIDEBAR = (SidebarEntry("Your account", "/account", "user", "Installation", order=30),)


@router.get("")
def account(page: SignedInPage) -> Response:
    return _render(page, Form())


@router.post("/password")
def change_password(page: SignedInPage, form: PostedForm) -> Response:
    user, sign_in = _signed_in(page)
    password = form.values.get("password", "")
    if password != form.values.get("again"):
        form.errors["again"] = "The two are not the same."
    if not form.failed and passwords.needs_current_password(user, sign_in):
        _check_current(page, form, user)
    if not form.failed:
        with form.catching():
            passwords.set_password(page.session, user, password, keep=sign_in)
    if form.failed:
        return _render(page, form)
    return page.redirect("/account", f"Your password is set. Sign in as {user.name} from now on.")


@router.post("/sign-ins/{sign_in_id}/end")
def end_own_sign_in(page: SignedInPage, sign_in_id: RowId) -> Response:
    sign_ins.end_sign_in(page.session, _signed_in(page)[0], sign_in_id)
    return page.redirect("/account", "That browser is signed out.")


def _check_current(page: SitePage, form: Form, user: UserRow) -> None:
    address = visitor_of(page.request).address
    with form.catching():
        try:
            passwords.authenticate(page.session, user.name, form.values.get("current", ""), address)
        except NotSignedIn:
            form.errors["current"] = "This is not your present password."


def _signed_in(page: SitePage) -> tuple[UserRow, SignInRow]:
    sign_in = page.session.get(SignInRow, page.caller.sign_in_id or 0)
    if sign_in is None:
        raise Forbidden.single("forbidden", "Only a signed-in user has an account, not a token.")
    return page.session.get_one(UserRow, sign_in.user_id), sign_in


def _render(page: SitePage, form: Form) -> Response:
    user, sign_in = _signed_in(page)
    return page.render(
        "accounts/account.html",
        form=form,
        user=user,
        roles=describe_roles(roles_of(user.grants)),
        asks_current=passwords.needs_current_password(user, sign_in),
        min_length=passwords.MIN_LENGTH,
        sign_ins=sign_ins.list_sign_ins(page.session, user),
        browser_name=browser_name,
    )
