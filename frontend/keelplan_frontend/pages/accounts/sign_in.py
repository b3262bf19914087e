"""Signing in and out."""

import re

from fastapi import APIRouter, Response

from keelplan.service.accounts.cookies import forget_sign_in, sign_in, visitor_of
from keelplan.service.accounts.gate import SIGN_IN_PATH
from keelplan.service.accounts.passwords import authenticate
from keelplan.service.accounts.sign_ins import end_sign_in
from keelplan.service.accounts.users import get_user
from keelplan.service.api.dependencies import Db
from keelplan.service.refusals import Refusal
from keelplan_frontend.web.forms import Form, PostedForm
from keelplan_frontend.web.page import OpenPage, SignedInPage

router = APIRouter()
# Browsers take `//host` and `/\host` for another site, and skip tabs and line ends to find them.
_ON_THIS_SITE = re.compile(r"/(?![/\\])[!-~]*")


@router.get(SIGN_IN_PATH)
def sign_in_form(page: OpenPage, next: str = "/") -> Response:
    return page.render("accounts/sign_in.html", form=Form({"next": next}))


@router.post(SIGN_IN_PATH)
def submit_sign_in(page: OpenPage, session: Db, form: PostedForm) -> Response:
    name, password = form.required("name"), form.values.get("password", "")
    if form.failed:
        return page.render("accounts/sign_in.html", form=form)
    try:
        user = authenticate(session, name, password, visitor_of(page.request).address)
    except Refusal as refusal:
        form.add(refusal.notices)
        refused = page.render("accounts/sign_in.html", form=form, status_code=refusal.status)
        if refusal.retry_after_seconds:
            refused.headers["Retry-After"] = str(refusal.retry_after_seconds)
        return refused
    wanted = form.text("next")
    response = page.redirect(wanted if _ON_THIS_SITE.fullmatch(wanted) else "/")
    sign_in(page.request, response, session, user)
    return response


@router.post("/sign-out")
def sign_out(page: SignedInPage) -> Response:
    if page.caller.sign_in_id:
        end_sign_in(page.session, get_user(page.session, page.caller.name), page.caller.sign_in_id)
    response = page.redirect(SIGN_IN_PATH, "You are signed out.")
    forget_sign_in(page.request, response)
    return response
