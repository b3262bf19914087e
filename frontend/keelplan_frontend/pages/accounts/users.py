"""Administering users."""

from fastapi import APIRouter, Response

from keelplan.service.accounts import sign_ins, users
from keelplan.service.accounts.cookies import site_address
from keelplan.service.accounts.grants import ALL_AIRPORTS
from keelplan.service.accounts.schemas import UserOut
from keelplan.service.accounts.tables import UserRow
from keelplan_frontend.pages.accounts.choices import browser_name, chosen_role, render_admin
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import AdminPage, SitePage
from keelplan_frontend.web.sidebar import SidebarEntry

router = APIRouter(prefix="/admin")
SIDEBAR = (
    SidebarEntry("Administration", "/admin", "shield", "Installation", order=20, role="admin"),
)


@router.get("")
def user_list(page: AdminPage) -> Response:
    return _render_list(page, Form())


@router.post("/users")
def add_user(page: AdminPage, form: PostedForm) -> Response:
    name, roles = form.required("name"), {form.required("airport"): chosen_role(form)}
    if not form.failed:
        with form.catching({"roles": "airport"}):
            return _render_with_link(page, users.create_user(page.session, name, roles))
    return _render_list(page, form)


@router.get("/users/{name}")
def user_page(page: AdminPage, name: str) -> Response:
    return _render_user(page, users.get_user(page.session, name), Form())


@router.post("/users/{name}/role")
def set_user_role(page: AdminPage, name: str, form: PostedForm) -> Response:
    user = users.get_user(page.session, name)
    code, role = form.required("airport"), None if form.checked("remove") else chosen_role(form)
    if not form.failed:
        with page.catching(form, {"roles": "airport"}):
            users.set_role_at(page.session, user, code, role)
            return _back_to(page, user, "The roles are saved.")
    return _render_user(page, user, form)


@router.post("/users/{name}/link")
def make_user_link(page: AdminPage, name: str) -> Response:
    return _render_with_link(page, users.get_user(page.session, name))


@router.post("/users/{name}/sign-out")
def sign_user_out(page: AdminPage, name: str) -> Response:
    user = users.get_user(page.session, name)
    sign_ins.revoke_sign_ins(page.session, user)
    return _back_to(page, user, f"{user.name} is signed out everywhere.")


@router.post("/users/{name}/status")
def set_user_status(page: AdminPage, name: str, form: PostedForm) -> Response:
    user = users.get_user(page.session, name)
    with page.catching(form):
        users.edit_user(page.session, user, disabled=form.checked("disabled"))
        return _back_to(page, user, f"{user.name} is {'disabled' if user.disabled else 'enabled'}.")
    return _render_user(page, user, form)


@router.post("/users/{name}/delete")
def remove_user(page: AdminPage, name: str, form: PostedForm) -> Response:
    user = users.get_user(page.session, name)
    with page.catching(form):
        users.delete_user(page.session, user)
        return page.redirect("/admin", f"{user.name} is deleted.")
    return _render_user(page, user, form)


def _back_to(page: SitePage, user: UserRow, done: str) -> Response:
    return page.redirect(f"/admin/users/{user.name}", done)


def _render_with_link(page: SitePage, user: UserRow) -> Response:
    """Not a redirect: the link must not pass through an address or a cookie."""
    link = sign_ins.create_link(page.session, user, site_address(page.request))
    return _render_user(page, user, Form(), link=link)


def _render_list(page: SitePage, form: Form) -> Response:
    found = [UserOut.of(user) for user in users.list_users(page.session).items]
    return render_admin(page, "users", form=form, users=found)


def _render_user(page: SitePage, user: UserRow, form: Form, link: str | None = None) -> Response:
    return render_admin(
        page,
        "user",
        form=form,
        user=UserOut.of(user),
        link=link,
        link_days=sign_ins.LINK_LIFETIME.days,
        sign_ins=sign_ins.list_sign_ins(page.session, user),
        browser_name=browser_name,
        all_airports=ALL_AIRPORTS,
    )
