"""Who may work on one airport, for that airport's own administrators."""

from fastapi import APIRouter, Response

from keelplan.service.accounts import users
from keelplan.service.accounts.schemas import MemberOut
from keelplan_frontend.pages.accounts.choices import ROLE_CHOICES, chosen_role
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import AirportAdminPage, AirportPage
from keelplan_frontend.web.sidebar import SidebarEntry

router = APIRouter(prefix="/airports/{code}/access")
SIDEBAR = (SidebarEntry("Access", "/access", "key", "Records", order=45, role="admin"),)


@router.get("")
def member_list(page: AirportAdminPage) -> Response:
    return _render(page, Form())


@router.post("")
def set_member_role(page: AirportAdminPage, form: PostedForm) -> Response:
    name, role = form.required("name"), None if form.checked("remove") else chosen_role(form)
    if not form.failed:
        with page.catching(form):
            users.set_role_at(
                page.session, users.get_user(page.session, name), page.airport.code, role
            )
            return page.redirect(page.url("/access"), "The access is saved.")
    return _render(page, form)


def _render(page: AirportPage, form: Form) -> Response:
    found = users.list_users(page.session, at=page.airport).items
    return page.render(
        "accounts/members.html",
        form=form,
        members=[MemberOut.of(user, page.airport.code) for user in found],
        role_choices=ROLE_CHOICES,
    )
