"""The page that a browser gets in place of a problem document."""

from fastapi import Request, Response

from keelplan.service.api.problems import Problem, detail_of
from keelplan_frontend.design.formats import message_of
from keelplan_frontend.web.page import Page

_HEADINGS = {
    401: "Please sign in",
    403: "You cannot do that here",
    404: "Nothing is here",
    409: "That clashes with something else",
    412: "Someone else changed this first",
    413: "That is too large",
    429: "Please wait a moment",
    500: "That could not be done",
    503: "Keelplan is not ready",
}
_NO_SUCH_PAGE = "The address may be mistyped, or what it pointed to may have been deleted."


def error_page(request: Request, problem: Problem) -> Response:
    return Page(request).render(
        "error.html",
        status_code=problem.status,
        heading=_HEADINGS.get(problem.status, "That did not work"),
        explanation=_NO_SUCH_PAGE
        if problem.code == "not_found"
        else detail_of(problem.errors, message_of),
        problems=problem.errors if len(problem.errors) > 1 else (),
    )
