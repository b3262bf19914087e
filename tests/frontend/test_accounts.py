import re
import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

import httpx2
import pytest
from playwright.sync_api import expect

from keelplan.service.accounts.first_start import first_sign_in_link
from keelplan.service.accounts.passwords import set_password
from keelplan.service.accounts.users import create_user

PASSWORD = "gravel under the apron"


@pytest.fixture
def ana(store):
    with store.transaction() as session:
        set_password(session, create_user(session, "ana", {"*": "editor"}), PASSWORD)


def sign_in(client, password=PASSWORD, headers=None, **fields):
    form = {"name": "ana", "password": password, **fields}
    return client.post("/sign-in", data=form, headers=headers, follow_redirects=False)


def post_form(client, address, **fields):
    token = re.search(r'name="csrf_token" value="(\w+)"', client.get("/account").text)[1]
    return client.post(address, data={"csrf_token": token, **fields}, follow_redirects=False)


def test_from_the_first_link_to_a_colleague_who_signs_in(site, new_tab, store, airport):
    admin = new_tab(site)
    page = admin.visit(first_sign_in_link(store, site))
    page.get_by_role("link", name="Administration").click()
    page.get_by_label("Name or e-mail address").fill("Bo@Example.org")
    page.get_by_label("At", exact=True).select_option("TST")
    admin.check()
    page.get_by_role("button", name="Add user").click()
    link = page.locator("code.secret").inner_text()
    admin.check()

    colleague = new_tab(site, phone=True)
    colleague.visit(link)
    phone = colleague.visit("/account")
    phone.get_by_label("New password", exact=True).fill(PASSWORD)
    phone.get_by_label("New password again").fill(PASSWORD)
    phone.get_by_role("button", name="Set password").click()
    expect(phone.get_by_text("Your password is set")).to_be_visible()
    colleague.check()

    page.get_by_role("button", name="Sign out everywhere").click()
    expect(page.get_by_text("is signed out everywhere")).to_be_visible()
    colleague.visit("/airports/TST/changes")
    colleague.check()
    phone.get_by_label("Name or e-mail address").fill("bo@example.org")
    phone.get_by_label("Password").fill(PASSWORD)
    phone.get_by_role("button", name="Sign in").click()
    expect(phone.get_by_text("Created airport TST")).to_be_visible()
    colleague.check()

    admin.visit("/admin/tokens").get_by_label("What will use it").fill("<b>GIS</b>")
    page.get_by_role("button", name="Make token").click()
    expect(page.locator("code.secret")).to_contain_text("kp_")
    admin.check()
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("The token <b>GIS</b> no longer works.")).to_be_visible()


def test_signing_in_leads_only_to_this_site(ana, new_client):
    for wanted, reached in [
        ("/airports/TST?x=1", "/airports/TST?x=1"),
        ("//elsewhere.example", "/"),
        ("/\\elsewhere.example", "/"),
        ("/\t/elsewhere.example", "/"),
        ("https://elsewhere.example", "/"),
    ]:
        assert sign_in(new_client(), next=wanted).headers["location"] == reached


def test_another_site_cannot_sign_a_browser_in(ana, stranger):
    for headers in ({"Sec-Fetch-Site": "cross-site"}, {"Origin": "https://elsewhere.example"}):
        assert sign_in(stranger, headers=headers).status_code == 403
    assert sign_in(stranger, headers={"Origin": "http://testserver"}).status_code == 303


def test_the_form_says_how_long_to_wait_after_too_many_failures(ana, stranger):
    assert [sign_in(stranger, "guess").status_code for _ in range(5)] == [401] * 5
    refused = sign_in(stranger)
    assert (refused.status_code, "retry-after" in refused.headers) == (429, True)
    assert "Try again in" in refused.text and PASSWORD not in refused.text


def test_signing_out_revokes_the_cookie_and_not_only_forgets_it(ana, stranger, new_client):
    sign_in(stranger)
    copy = new_client(cookies=dict(stranger.cookies))
    assert copy.get("/api/v1/me").status_code == 200
    post_form(stranger, "/sign-out")
    assert copy.get("/api/v1/me").status_code == 401


def test_a_new_password_needs_the_present_one_and_signs_other_browsers_out(ana, new_client):
    here, there = new_client(), new_client()
    sign_in(here), sign_in(there)
    new = {"password": "slurry seal in spring", "again": "slurry seal in spring"}
    refused = post_form(here, "/account/password", current="guess", **new)
    assert "This is not your present password." in refused.text
    assert post_form(here, "/account/password", current=PASSWORD, **new).status_code == 303
    assert [one.get("/api/v1/me").status_code for one in (here, there)] == [200, 401]
    assert sign_in(there, new["password"]).status_code == 303


def test_a_link_lets_a_forgotten_password_be_replaced_once(ana, admin, stranger):
    stranger.get(admin.post("/api/v1/users/ana/sign-in-links").json()["link"])
    new = {"password": "slurry seal in spring", "again": "slurry seal in spring"}
    answers = [post_form(stranger, "/account/password", **new).status_code for _ in range(2)]
    assert answers == [303, 422]


def test_nobody_ends_anothers_sign_in_from_their_own_account(signed_in_as):
    first, second = signed_in_as("viewer"), signed_in_as("viewer")
    assert second.post("/account/sign-ins/1/end").status_code == 404
    assert first.get("/api/v1/me").status_code == 200


def test_the_last_administrator_cannot_lock_everyone_out(signed_in_as):
    admin = signed_in_as("admin")
    for action, form in [
        ("delete", {}),
        ("status", {"disabled": "true"}),
        ("role", {"airport": "*", "role": "viewer"}),
    ]:
        assert (
            "the only administrator" in admin.post(f"/admin/users/admin1/{action}", data=form).text
        )
    assert admin.get("/api/v1/me").json()["roles"] == {"*": "admin"}


def test_an_airports_admin_gives_and_takes_roles_on_its_page(ana, airport, signed_in_as, admin):
    local, page = signed_in_as("admin", "TST"), "/airports/TST/access"
    assert "There is no user" in local.post(page, data={"name": "bo", "role": "editor"}).text
    local.post(page, data={"name": "ana", "role": "admin"})
    assert admin.get("/api/v1/users/ana").json()["roles"] == {"*": "editor", "TST": "admin"}
    local.post(page, data={"name": "ana", "remove": "true"})
    assert admin.get("/api/v1/users/ana").json()["roles"] == {"*": "editor"}


def test_the_change_log_names_the_one_key_of_a_scenario_that_changed(airport, editor):
    address = editor.post("/api/v1/airports/TST/scenarios", json={"budget": 5e6}).headers[
        "location"
    ]
    editor.patch(address, json={"budget": 4e6})
    latest = editor.get("/airports/TST/changes").text.split("<tr>")[2]
    assert re.findall(r"<li>.*?>(.*?)<.*?<del>(.*?)<.*?<ins>(.*?)<", latest, re.DOTALL) == [
        ("budget", "5000000", "4000000")
    ]


def test_sign_in_forms_that_never_finish_arriving_hold_up_nobody(site, token):
    start = b"POST /sign-in HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n"
    start += b"Content-Type: application/x-www-form-urlencoded\r\n\r\nname="
    with ExitStack() as stalled:
        for _ in range(20):
            connection = socket.create_connection(("127.0.0.1", urlsplit(site).port))
            stalled.enter_context(connection).sendall(start)
        headers = {"Authorization": f"Bearer {token}"}
        answer = httpx2.get(f"{site}/api/v1/me", headers=headers, timeout=60, trust_env=False)
        assert answer.status_code == 200
