"""What the accounts' pages share: the lists to choose from, and browsers in words."""

from typing import Any

from fastapi import Response

from keelplan.service.accounts.grants import ALL_AIRPORTS, describe_roles
from keelplan.service.airports.service import list_airports
from keelplan.service.api.roles import ROLES, Role
from keelplan_frontend.web.forms import Form
from keelplan_frontend.web.page import SitePage

ROLE_CHOICES = (
    ("viewer", "Viewer: reads only"),
    ("editor", "Editor: also changes records and plans"),
    ("admin", "Admin: also decides who has access"),
)
ADMIN_TABS = (("Users", "/admin"), ("API tokens", "/admin/tokens"), ("Changes", "/admin/changes"))


def render_admin(page: SitePage, name: str, /, **context: Any) -> Response:
    """A page of the administration, whose form gives a role at an airport."""
    airports = list_airports(page.session).items
    named = [(a.code, a.code if a.name == a.code else f"{a.code}, {a.name}") for a in airports]
    return page.render(
        f"accounts/{name}.html",
        tabs=ADMIN_TABS,
        describe_roles=describe_roles,
        role_choices=ROLE_CHOICES,
        airport_choices=[(ALL_AIRPORTS, "All airports"), *named],
        **context,
    )


def chosen_role(form: Form) -> Role:
    """An error in the form if it names none."""
    role = next((role for role in ROLES if role == form.text("role")), None)
    if role is None:
        form.errors["role"] = "Choose a role."
    return role or "viewer"


# In order: each browser's header also names the ones after it, and so does each system's.
_BROWSERS = {"Edg": "Edge", "Firefox/": "Firefox", "Chrome/": "Chrome", "Safari/": "Safari"}
_SYSTEMS = {
    "iPhone": "iPhone",
    "iPad": "iPad",
    "Android": "Android",
    "Windows": "Windows",
    "Macintosh": "macOS",
    "Linux": "Linux",
}


def browser_name(user_agent: str) -> str:
    browser, system = (
        next((name for mark, name in names.items() if mark in user_agent), None)
        for names in (_BROWSERS, _SYSTEMS)
    )
    name = browser or user_agent[:40] or "Unknown browser"
    return f"{name} on {system}" if system else name
