from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from keelplan.service.accounts.first_start import first_sign_in_link
from keelplan.service.accounts.passwords import set_password
from keelplan.service.accounts.tables import SignInLinkRow, SignInRow, TokenRow
from keelplan.service.accounts.users import get_user, list_users
from keelplan.service.store.columns import now
from tests.stores import both_databases

API = "/api/v1"
ANA = f"{API}/users/ana@example.org"


@pytest.fixture
def ana(admin, airport, new_client):
    """An editor of TST, signed in."""
    body = {"name": "Ana@Example.org", "role": "editor", "airports": ["tst"]}
    admin.post(f"{API}/users", json=body).raise_for_status()
    browser = new_client(follow_redirects=False)
    browser.get(admin.post(f"{ANA}/sign-in-links").json()["link"])
    return browser


def expire(store, table):
    with store.transaction() as session:
        session.execute(update(table).values(expires_at=now() - timedelta(seconds=1)))


def test_a_link_signs_a_new_user_in_with_their_roles(ana):
    me = {"name": "ana@example.org", "kind": "user", "roles": {"TST": "editor"}}
    assert ana.get(f"{API}/me").json() == me


@both_databases
def test_a_change_of_role_holds_from_the_next_request(ana, admin):
    assert ana.get(f"{API}/users").status_code == 403
    admin.patch(ANA, json={"roles": {"*": "admin", "TST": "viewer"}})
    assert ana.get(f"{API}/users").status_code == 200
    assert admin.patch(ANA, json={"roles": {}, "version": 1}).status_code == 412


@pytest.mark.parametrize(
    "end",
    [
        lambda admin, store: admin.delete(f"{ANA}/sign-ins"),
        lambda admin, store: admin.patch(ANA, json={"disabled": True}),
        lambda admin, store: admin.delete(ANA),
        lambda admin, store: (expire(store, SignInRow), expire(store, SignInLinkRow)),
    ],
    ids=["revoked", "disabled", "deleted", "expired"],
)
def test_a_sign_in_and_an_unused_link_end(ana, admin, store, new_client, end):
    unused = admin.post(f"{ANA}/sign-in-links").json()["link"]
    end(admin, store)
    admin.patch(ANA, json={"disabled": False})
    assert ana.get(f"{API}/me").status_code == 401
    assert new_client().get(unused).status_code == 401


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ({"name": "two words", "role": "viewer"}, "bad_name"),
        ({"name": "system", "role": "viewer"}, "bad_name"),
        ({"name": "ANA@example.org", "role": "viewer"}, "duplicate_user"),
        ({"name": "bo", "role": "viewer", "airports": ["NONE"]}, "unknown_airport"),
        ({"name": "bo", "role": "viewer", "airports": []}, "invalid_value"),
        ({"name": "bo"}, "invalid_value"),
    ],
)
def test_a_bad_user_is_refused(ana, admin, body, code):
    assert admin.post(f"{API}/users", json=body).json()["code"] == code


@both_databases
def test_two_administrators_cannot_both_be_removed_even_at_once(admin):
    for name in ("a", "b"):
        admin.post(f"{API}/users", json={"name": name, "role": "admin"})
    with admin, ThreadPoolExecutor(2) as pool:
        answers = pool.map(lambda name: admin.delete(f"{API}/users/{name}").status_code, "ab")
        assert sorted(answers) == [204, 409]
    (last,) = admin.get(f"{API}/users").json()["items"]
    for change in ({"disabled": True}, {"roles": {"*": "editor"}}):
        assert (
            admin.patch(f"{API}/users/{last['name']}", json=change).json()["code"] == "last_admin"
        )


def test_an_airports_admin_gives_roles_there_and_nowhere_else(ana, admin, client_as):
    admin.post(f"{API}/airports", json={"code": "OTH"})
    local = client_as("admin", "OTH")
    member = f"{API}/airports/OTH/members/ana@example.org"
    assert local.get(f"{API}/airports/OTH/members").json()["items"] == []
    assert local.put(member, json={"role": "viewer"}).json()["role"] == "viewer"
    assert ana.get(f"{API}/me").json()["roles"] == {"OTH": "viewer", "TST": "editor"}
    assert local.post(f"{ANA}/sign-in-links").status_code == 403
    assert local.post(f"{API}/tokens", json={"name": "x", "role": "admin"}).status_code == 403
    local.delete(member)
    assert ana.get(f"{API}/me").json()["roles"] == {"TST": "editor"}


@both_databases
def test_a_token_is_stored_hashed_and_works_until_revoked(admin, new_client, session):
    made = admin.post(f"{API}/tokens", json={"name": "GIS", "role": "viewer"})
    secret = made.json()["token"]
    holder = new_client(headers={"Authorization": f"bearer {secret}"})
    assert holder.get(f"{API}/me").json()["roles"] == {"*": "viewer"}
    assert secret[3:] not in str(session.execute(select(TokenRow.__table__)).all())
    assert secret not in admin.get(f"{API}/tokens").text + admin.get(f"{API}/changes").text
    admin.delete(made.headers["location"])
    assert holder.get(f"{API}/me").status_code == 401
    assert admin.get(made.headers["location"]).json()["status"] == "revoked"


def test_a_token_expires(admin, store):
    past = {"name": "old", "role": "viewer", "expires_at": "2001-01-01T00:00:00Z"}
    assert admin.post(f"{API}/tokens", json=past).status_code == 422
    expire(store, TokenRow)
    assert admin.get(f"{API}/me").status_code == 401


@both_databases
def test_starts_print_a_link_until_an_administrator_has_a_password(store, new_client):
    with ThreadPoolExecutor(3) as pool:
        links = list(pool.map(lambda _: first_sign_in_link(store, ""), range(3)))
    browser = new_client(follow_redirects=False)
    assert [browser.get(link).status_code for link in (*links, links[0])] == [303, 401, 401, 401]
    assert browser.get(f"{API}/me").json()["roles"] == {"*": "admin"}
    with store.transaction() as session:
        assert list_users(session).total == 1
        set_password(session, get_user(session, "admin"), "gravel under the apron")
    assert first_sign_in_link(store, "") is None
