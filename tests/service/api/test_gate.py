import pytest
from sqlalchemy import select

from keelplan.service.accounts.tables import SignInRow

AIRPORTS = "/api/v1/airports"


def test_liveness_and_the_description_need_no_token(stranger):
    assert stranger.get("/healthz").json() == {"status": "ok"}
    assert stranger.get("/openapi.json").json()["info"]["title"] == "Keelplan"


@pytest.mark.parametrize("authorization", ["", "Bearer", "Bearer kp_wrong", "Basic YTpi"])
def test_credentials_are_asked_for_before_the_route_or_the_body_is_looked_at(
    stranger, authorization
):
    headers = {"Authorization": authorization}
    for refused in (
        stranger.get("/api/v1/nothing", headers=headers),
        stranger.post(AIRPORTS, content="{not json", headers=headers),
    ):
        assert (refused.status_code, refused.json()["code"]) == (401, "not_signed_in")
        assert refused.headers["content-type"] == "application/problem+json"
        assert refused.headers["www-authenticate"] == "Bearer"


def test_a_stranger_at_a_page_is_sent_to_sign_in_and_then_back(new_client):
    sent = new_client(follow_redirects=False).get("/airports/ORD/map?year=2030")
    assert sent.headers["location"] == "/sign-in?next=%2Fairports%2FORD%2Fmap%3Fyear%3D2030"


def test_a_cookie_changes_nothing_without_its_own_csrf_token(signed_in_as):
    browser, other = signed_in_as(), signed_in_as()
    own = browser.headers.pop("X-CSRF-Token")
    for headers in ({}, {"X-CSRF-Token": ""}, {"X-CSRF-Token": other.headers["X-CSRF-Token"]}):
        assert browser.post(AIRPORTS, json={"code": "A"}, headers=headers).json()["code"] == "csrf"
    assert browser.post(AIRPORTS, json={"code": "A"}, headers={"X-CSRF-Token": own}).is_success


def test_every_answer_forbids_foreign_and_inline_scripts(stranger):
    for path in ("/healthz", AIRPORTS):
        policy = stranger.get(path).headers["content-security-policy"].split("; ")
        assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(policy)


@pytest.mark.parametrize(
    ("peer", "secure", "seen_from"),
    [("127.0.0.1", True, "198.51.100.7"), ("203.0.113.9", False, "203.0.113.9")],
    ids=["the proxy", "anyone else"],
)
def test_only_a_trusted_proxy_is_believed_about_tls_and_the_address(
    new_client, sign_in_link, session, peer, secure, seen_from
):
    forwarded = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "10.9.9.9, 198.51.100.7"}
    client = new_client(client=(peer, 4000), headers=forwarded, follow_redirects=False)
    answer = client.get(sign_in_link())
    cookie = answer.headers["set-cookie"]
    assert "HttpOnly" in cookie and "SameSite=lax" in cookie
    assert cookie.startswith("__Host-") == ("Secure" in cookie) == secure
    assert ("strict-transport-security" in answer.headers) == secure
    assert session.scalar(select(SignInRow.address)) == seen_from


def test_the_public_address_makes_links_and_cookies_right_with_no_forwarded_headers(
    app, settings, admin, new_client
):
    app.state.settings = settings.model_copy(update={"public_url": "https://pave.example.org"})
    admin.post("/api/v1/users", json={"name": "ana", "role": "viewer"})
    link = admin.post("/api/v1/users/ana/sign-in-links").json()["link"]
    assert link.startswith("https://pave.example.org/sign-in/link?")
    inside = link.removeprefix("https://pave.example.org")
    assert "Secure" in new_client(follow_redirects=False).get(inside).headers["set-cookie"]
