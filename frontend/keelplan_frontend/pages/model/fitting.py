"""Fitting a model, and choosing among the stored ones."""

import json

from fastapi import APIRouter, Response

from keelplan.deterioration.covariates import usual_columns
from keelplan.service.fits.requests import request_fit
from keelplan.service.fits.schemas import FitRequest
from keelplan.service.jobs.priors import last_fit_options
from keelplan.service.scenarios.service import (
    delete_document,
    edit_document,
    get_document,
    list_documents,
)
from keelplan.service.scenarios.tables import ModelRow
from keelplan_frontend.pages.model.opened import MODEL, EditedModel, OpenModel, ViewedModel
from keelplan_frontend.pages.scenarios.needed import scenario_needed
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import EditorPage, ViewerPage
from keelplan_frontend.web.tables import download

router = APIRouter(prefix=MODEL)


@router.get("/fit")
def fit_options(opened: ViewedModel) -> Response:
    last = last_fit_options(opened.page.session, opened.page.airport)
    usual = usual_columns(opened.inventory, opened.scenario.prior)
    ticked = usual if last.covariates is None else last.covariates
    return _render(opened, Form(last.model_dump(), lists={"covariates": list(ticked)}))


@router.post("/fit")
def start_fit(opened: EditedModel, form: PostedForm) -> Response:
    """With no fields, it fits as it did last time."""
    page = opened.page
    if detour := scenario_needed(page, "model"):
        return detour
    asked = last_fit_options(page.session, page.airport).model_dump()
    if "method" in form.values:
        ticked = form.lists.get("covariates", [])
        search = form.checked("search")
        columns = usual_columns(opened.inventory, opened.scenario.prior)
        usual = search and set(ticked) == set(columns)
        asked = {**form.texts("method"), "search": search, "covariates": None if usual else ticked}
        asked |= {name: form.text(name) for name in ("prior", "name") if form.text(name)}
    with page.catching(form):
        request = form.parse(FitRequest, asked)
        request_fit(page.session, page.airport, request, visible=page.caller.airport_ids)
        return page.redirect(page.url("/model"))
    return _render(opened, form)


@router.get("/{model_id:int}/model.json")
def model_file(page: ViewerPage, model_id: int) -> Response:
    row = get_document(page.session, ModelRow, page.airport, model_id)
    return download(json.dumps(row.document, indent=2).encode(), "model.json", "application/json")


@router.post("/{model_id:int}/default")
def make_default(page: EditorPage, model_id: int) -> Response:
    row = get_document(page.session, ModelRow, page.airport, model_id)
    edit_document(page.session, page.airport, row, default=True)
    return page.redirect(page.url("/model"), f"New plans now use {row.name}.")


@router.post("/{model_id:int}/delete")
def delete_model(page: EditorPage, model_id: int) -> Response:
    row = get_document(page.session, ModelRow, page.airport, model_id)
    delete_document(page.session, page.airport, row)
    return page.redirect(page.url("/model/fit"), f"Deleted {row.name}. Its plans are kept.")


def _render(opened: OpenModel, form: Form) -> Response:
    page = opened.page
    names = {name for facility in opened.inventory.facilities for name in facility.covariates}
    return opened.render(
        "fit",
        "Fit and choose",
        form=form,
        columns=sorted(names),
        models=list_documents(page.session, ModelRow, page.airport).items[::-1],
    )
