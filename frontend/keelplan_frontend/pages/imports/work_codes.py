"""The work codes that the installation remembers, for its administrators."""

from fastapi import APIRouter, Response

from keelplan.service.api.dependencies import RowId
from keelplan.service.imports.schemas import WorkCodeIn
from keelplan.service.imports.work_codes import forget_work_code, list_work_codes, set_work_code
from keelplan_frontend.design.formats import words
from keelplan_frontend.pages.imports.code_rows import treatment_choices
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import AdminPage, SitePage

_PATH = "/work-codes"

router = APIRouter(prefix=_PATH)


@router.get("")
def work_codes_page(page: AdminPage) -> Response:
    return _render(page, Form())


@router.post("")
def set_work_code_from_page(page: AdminPage, form: PostedForm) -> Response:
    with page.catching(form):
        body = form.parse(WorkCodeIn, {name: form.text(name) for name in ("code", "treatment")})
        set_work_code(page.session, body)
        return page.redirect(_PATH, "Saved for later imports. Stored work stays as it is.")
    return _render(page, form)


@router.post("/{code_id}/delete")
def forget_work_code_from_page(page: AdminPage, code_id: RowId) -> Response:
    forget_work_code(page.session, code_id)
    return page.redirect(_PATH, "Forgotten. Stored work stays as it is.")


def _render(page: SitePage, form: Form) -> Response:
    choices = [
        (name, words(name)) for names in treatment_choices((), {}).values() for name in names
    ]
    codes = list_work_codes(page.session).items
    return page.render("imports/work_codes.html", form=form, codes=codes, treatments=choices)
