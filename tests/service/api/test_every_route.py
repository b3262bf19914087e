"""Walks every route and page that the application has, as those who should get little from it."""

import re
from urllib.parse import quote

import pytest
from fastapi.routing import iter_route_contexts

from keelplan_frontend.app import create_app
from tests.busy import FACILITY, USER
from tests.stores import stored_rows, with_warm_routes

OPEN = re.compile(r"/(healthz|readyz|openapi\.json|favicon\.ico|sign-in(/link)?|static/.*)")
FOR_ADMINS = re.compile(
    r"/admin.*|/api/v1/(users|tokens|changes).*|.*/\{code\}/(members.*|access)|/new-airport"
)
ABOUT_ONESELF = re.compile(r"/sign-out|/account/.*")
ABOUT_TST = re.compile(r".*\{(code|job_id)\}.*")
NAMED = {"facility_id": FACILITY, "name": USER}
"""Any other parameter is an id, and the first of each kind belongs to TST."""
QUERY = {"id": FACILITY, "plan": 1}

pytestmark = pytest.mark.usefixtures("busy_installation")


@pytest.fixture
def app(settings, store):
    return with_warm_routes(create_app(settings, store))


@pytest.fixture
def routes(app):
    found = [(route.path_format, route.methods) for route in iter_route_contexts(app.routes)]
    assert all(methods for _, methods in found), "a mount or a socket would escape this walk"
    return [
        (method, path)
        for path, methods in found
        for method in sorted(methods - {"HEAD"})
        if not OPEN.fullmatch(path)
    ]


def walk(client, routes, code="TST"):
    values = NAMED | {"code": code}

    def ask(method, path):
        address = re.sub(r"\{(\w+)\}", lambda name: quote(values.get(name[1], "1"), safe=""), path)
        body = {} if method != "GET" and path.startswith("/api") else None
        return client.request(method, address, params=QUERY, json=body, follow_redirects=False)

    with client:
        return [(method, path, ask(method, path)) for method, path in routes]


def others(routes):
    return [(method, path) for method, path in routes if not ABOUT_ONESELF.fullmatch(path)]


def leaks(answer):
    return "private" in answer.text.lower()


def test_the_walk_reaches_real_records(routes, signed_in_as):
    reads = [(method, path) for method, path in routes if method == "GET"]
    answers = {path: answer for _, path, answer in walk(signed_in_as("admin"), reads)}
    assert [path for path, answer in answers.items() if answer.status_code >= 500] == []
    assert sum(answer.is_success for answer in answers.values()) > 0.9 * len(answers) > 40
    assert sum(map(leaks, answers.values())) > 25


def test_a_stranger_gets_nothing(routes, stranger):
    def turned_away(path, answer):
        if path.startswith("/api/") or answer.status_code == 401:
            return answer.status_code == 401
        return answer.status_code == 303 and answer.headers["location"].startswith("/sign-in")

    assert [
        (m, path) for m, path, answer in walk(stranger, routes) if not turned_away(path, answer)
    ] == []


@pytest.mark.parametrize("airports", [(), ("TST",)], ids=["everywhere", "at TST"])
def test_a_viewer_only_reads_and_not_what_is_for_admins(routes, signed_in_as, store, airports):
    viewer = signed_in_as("viewer", *airports)
    closed = [(m, path) for m, path in others(routes) if m != "GET" or FOR_ADMINS.fullmatch(path)]
    before = stored_rows(store)
    assert [
        (m, path) for m, path, answer in walk(viewer, closed) if answer.status_code != 403
    ] == []
    rest = walk(viewer, [route for route in others(routes) if route not in closed])
    assert [path for _, path, answer in rest if answer.status_code >= 500] == []
    assert stored_rows(store) == before


@pytest.mark.parametrize("role", ["editor", "admin"])
def test_another_airports_staff_learn_and_change_nothing(routes, signed_in_as, store, role):
    outsider = signed_in_as(role, "OTH")
    before = stored_rows(store)
    faults = [
        (method, path, answer.status_code)
        for method, path, answer in walk(outsider, others(routes))
        if leaks(answer)
        or answer.status_code >= 500
        or (answer.status_code != 403 and (ABOUT_TST.fullmatch(path) or FOR_ADMINS.fullmatch(path)))
    ]
    assert faults == []
    assert stored_rows(store) == before


def test_a_record_cannot_be_reached_under_ones_own_airport(routes, signed_in_as, store):
    outsider = signed_in_as("editor", "OTH")
    of_a_record = [(m, path) for m, path in routes if re.search(r"\{code\}.*\{", path)]
    before = stored_rows(store)
    answers = walk(outsider, of_a_record, code="OTH")
    assert [(m, path) for m, path, a in answers if a.status_code not in (403, 404, 422)] == []
    reads = [(m, path) for m, path in routes if m == "GET" and "{code}" in path]
    assert [path for _, path, answer in walk(outsider, reads, code="OTH") if leaks(answer)] == []
    assert stored_rows(store) == before


def test_an_editor_does_nothing_that_is_for_admins(routes, editor):
    closed = [(m, p) for m, p in routes if FOR_ADMINS.fullmatch(p) and p != "/new-airport"]
    closed += [("DELETE", "/api/v1/airports/{code}"), ("POST", "/airports/{code}/settings/delete")]
    assert [
        (m, path) for m, path, answer in walk(editor, closed) if answer.status_code != 403
    ] == []


def test_no_route_changes_anything_without_the_csrf_token(routes, signed_in_as):
    browser = signed_in_as("admin")
    del browser.headers["X-CSRF-Token"]
    writes = [(method, path) for method, path in routes if method != "GET"]
    assert [
        (m, path) for m, path, answer in walk(browser, writes) if answer.status_code != 403
    ] == []
