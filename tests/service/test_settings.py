import socket

import psycopg
import pytest

from keelplan.notices import InputError
from keelplan.service.settings import Settings


def test_an_empty_variable_is_an_unset_one(monkeypatch, tmp_path):
    monkeypatch.setenv("KEELPLAN_HOME", str(tmp_path))
    monkeypatch.setenv("KEELPLAN_DATABASE_URL", "")
    assert Settings.load().database.database == str(tmp_path / "keelplan.db")


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgresql+psycopg2"])
def test_any_usual_spelling_of_postgresql_uses_the_installed_driver(scheme):
    assert Settings(database_url=f"{scheme}://u@db/k").database.drivername == "postgresql+psycopg"


def test_every_bad_setting_is_reported_with_a_hint_and_without_its_password(monkeypatch):
    bad = {
        "KEELPLAN_HOME": __file__,
        "KEELPLAN_DATABASE_URL": "mysql://root:hunter2@db/keelplan",
        "KEELPLAN_BROKER_URL": "amqp://guest:hunter2@queue",
        "KEELPLAN_PUBLIC_URL": "https://example.org/keelplan",
        "KEELPLAN_TRUSTED_PROXIES": "nginx",
        "KEELPLAN_MAX_UPLOAD_MB": "1GB",
    }
    for name, value in bad.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(InputError) as refused:
        Settings.load()
    assert [notice.column for notice in refused.value.notices] == list(bad)
    assert "not mysql. Write postgresql://USER:PASSWORD@HOST/DATABASE" in str(refused.value)
    assert "hunter2" not in str(refused.value)


def test_a_database_that_does_not_answer_stops_a_command_with_a_hint(keelplan, monkeypatch):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        port = not_listening.getsockname()[1]
        monkeypatch.setenv("KEELPLAN_DATABASE_URL", f"postgresql://u:hunter2@127.0.0.1:{port}/k")
        refused = keelplan("token", "list")
    assert refused.code == 2
    assert "Check KEELPLAN_DATABASE_URL" in refused.stderr
    assert "hunter2" not in refused.stderr


def test_a_file_that_is_no_database_stops_a_command_with_a_hint(keelplan, monkeypatch, tmp_path):
    (tmp_path / "keelplan.db").write_text("facility_id,branch\n" * 100)
    monkeypatch.setenv("KEELPLAN_HOME", str(tmp_path))
    refused = keelplan("token", "list")
    assert (refused.code, "file is not a database" in refused.stderr) == (2, True)


def test_a_user_who_may_not_create_tables_is_told_so(keelplan, monkeypatch, new_postgres_database):
    url = new_postgres_database(migrated=False)
    with psycopg.connect(url) as connection:
        connection.execute("CREATE ROLE guest LOGIN")
    monkeypatch.setenv("KEELPLAN_DATABASE_URL", url.replace("//postgres", "//guest", 1))
    refused = keelplan("token", "list")
    assert refused.code == 2
    assert "permission denied" in refused.stderr and "owns the database" in refused.stderr


def test_an_unescaped_at_sign_does_not_put_half_a_password_in_the_message(monkeypatch):
    monkeypatch.setenv("KEELPLAN_DATABASE_URL", "postgresql://u:hun@ter2@db/keelplan")
    with pytest.raises(InputError, match="%40") as refused:
        Settings.load()
    assert "ter2" not in str(refused.value)
