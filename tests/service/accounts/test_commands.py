import io

import pytest

from keelplan.service.accounts.passwords import authenticate

pytestmark = pytest.mark.usefixtures("in_environment", "airport")


def test_token_create_prints_a_working_token_and_nothing_else(keelplan, new_client):
    made = keelplan("token", "create", "ci", "--role", "editor", "--airport", "TST", "--days", 9)
    (secret,) = made.stdout.splitlines()
    client = new_client(headers={"Authorization": f"Bearer {secret}"})
    assert client.get("/api/v1/me").json()["roles"] == {"TST": "editor"}
    assert keelplan("token", "revoke", "ci").code == 0
    assert client.get("/api/v1/me").status_code == 401
    assert keelplan("token", "list", "--json").json["tokens"][0]["status"] == "revoked"
    assert "editor at TST" in keelplan("token", "list").stdout


@pytest.mark.parametrize(
    "arguments",
    [
        "token create ci --role owner",
        "token create ci --airport NONE",
        "token revoke none",
        "user link nobody",
    ],
)
def test_a_mistake_exits_2_and_prints_no_secret(keelplan, arguments):
    refused = keelplan(*arguments.split())
    assert (refused.code, refused.stdout) == (2, "")


def test_a_users_life_from_the_command_line(keelplan, new_client, session, monkeypatch):
    def listed():
        return [
            (u["roles"], u["disabled"]) for u in keelplan("user", "list", "--json").json["users"]
        ]

    link = keelplan("user", "create", "ana", "--port", 8123).stdout.strip()
    assert link.startswith("http://127.0.0.1:8123/")
    assert new_client(follow_redirects=False).get(link).status_code == 303
    keelplan("user", "grant", "ana", "--role", "editor", "--airport", "tst")
    assert listed() == [({"*": "viewer", "TST": "editor"}, False)]
    monkeypatch.setattr("sys.stdin", io.StringIO("gravel under the apron\r\n"))
    keelplan("user", "password", "ana")
    assert authenticate(session, "ana", "gravel under the apron", "").name == "ana"
    session.commit()
    keelplan("user", "revoke", "ana", "--airport", "TST")
    keelplan("user", "disable", "ana")
    assert listed() == [({"*": "viewer"}, True)]
    keelplan("user", "delete", "ana")
    assert listed() == []
