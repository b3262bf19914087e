"""An airport's name, units and currency, and deleting it."""

from fastapi import APIRouter, Response

from keelplan.service.airports.schemas import AirportEdit
from keelplan.service.airports.service import delete_airport, edit_airport
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import AirportAdminPage, AirportPage, EditorPage
from keelplan_frontend.web.sidebar import SidebarEntry

SIDEBAR = (SidebarEntry("Settings", "/settings", "settings", "Records", order=40, role="editor"),)
_TEXTS = ("code", "name", "area_unit", "currency", "version")

router = APIRouter(prefix="/airports/{code}/settings")


@router.get("")
def airport_settings_page(page: EditorPage) -> Response:
    return page.render("airports/settings.html", form=_stored(page), deletion=Form(prefix="delete"))


@router.post("")
def save_airport_settings(page: EditorPage, form: PostedForm) -> Response:
    with page.catching(form):
        body = form.parse(
            AirportEdit, form.texts(*_TEXTS) | {"simulated": form.checked("simulated")}
        )
        edit_airport(page.session, page.airport, body.values(whole=False), body.version)
        return page.redirect(page.url("/settings"), "The settings were saved.")
    return page.render("airports/settings.html", form=form, deletion=Form(prefix="delete"))


@router.post("/delete")
def delete_airport_from_page(page: AirportAdminPage, form: PostedForm) -> Response:
    if form.text("confirm").lower() != page.airport.code.lower():
        form.errors["confirm"] = f"Type {page.airport.code} to delete this airport."
        return page.render(
            "airports/settings.html", form=_stored(page), deletion=form.named("delete")
        )
    delete_airport(page.session, page.airport)
    return page.redirect("/", f"{page.airport.name} was deleted.")


def _stored(page: AirportPage) -> Form:
    return Form.of(page.airport, *_TEXTS, "simulated")
