"""The page to drop files on, with past imports, exports and blank templates."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from starlette.datastructures import UploadFile

from keelplan.files.limits import MAX_FILE_BYTES, MAX_FILES, MEGABYTE
from keelplan.files.sources import Source
from keelplan.service.imports.mappings import list_saved_mappings
from keelplan.service.imports.service import list_imports, upload
from keelplan.service.store.listing import Window
from keelplan_frontend.pages.imports.saved_answers import answers_in_words
from keelplan_frontend.web.forms import Form
from keelplan_frontend.web.page import AirportPage, EditorPage, ViewerPage
from keelplan_frontend.web.sidebar import SidebarEntry

SIDEBAR = (SidebarEntry("Import and export", "/import", "upload", "Records", order=10),)
_RECENT = Window(limit=20)

router = APIRouter(prefix="/airports/{code}/import")


async def _sources(request: Request, _page: EditorPage) -> list[Source]:
    async with request.form(max_files=MAX_FILES) as form:
        return [
            Source(file.filename, await file.read())
            for file in form.getlist("files")
            if isinstance(file, UploadFile) and file.filename
        ]


@router.get("")
def import_page(page: ViewerPage) -> Response:
    return _render(page, Form())


@router.post("")
def upload_from_page(
    page: EditorPage, sources: Annotated[list[Source], Depends(_sources)]
) -> Response:
    form = Form()
    with page.catching(form):
        row, _ = upload(page.session, page.airport, sources)
        return page.redirect(page.url(f"/import/{row.id}"))
    return _render(page, form)


def _render(page: AirportPage, form: Form) -> Response:
    most_mb = min(MAX_FILE_BYTES // MEGABYTE, page.request.app.state.settings.max_upload_mb)
    imports = list_imports(page.session, page.airport, _RECENT)
    saved = list_saved_mappings(page.session, page.airport).items
    answers = [(row, list(answers_in_words(row.mapping, page.units))) for row in saved]
    return page.render(
        "imports/start.html", form=form, imports=imports, most_mb=most_mb, saved_answers=answers
    )
